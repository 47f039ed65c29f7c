version: 1
title: Eastron SDM630, three-phase energy meter
protocols: [rtu]

notes:
  - The addresses come from public drivers, not from the manual. Compare a reading with the meter's display.
  - The meter's settings have no points. They are in its holding registers.

x-float: &float { type: float32 }

points:
  voltage: { <<: *float, at: input.0x0000, count: 3, unit: V, example: 230, doc: "voltage to neutral, by phase" }
  current: { <<: *float, at: input.0x0006, count: 3, unit: A, doc: "current, by phase" }
  power: { <<: *float, at: input.0x000C, count: 3, unit: W, doc: "active power, by phase" }
  apparent_power: { <<: *float, at: input.0x0012, count: 3, unit: VA, doc: "apparent power, by phase" }
  reactive_power: { <<: *float, at: input.0x0018, count: 3, unit: var, doc: "reactive power, by phase" }
  power_factor: { <<: *float, at: input.0x001E, count: 3, example: 0.95, doc: "power factor, by phase" }
  phase_angle: { <<: *float, at: input.0x0024, count: 3, unit: °, doc: "phase angle, by phase" }
  total_current: { <<: *float, at: input.0x0030, unit: A, doc: "sum of the currents" }
  total_power: { <<: *float, at: input.0x0034, unit: W, doc: "total active power" }
  total_apparent_power: { <<: *float, at: input.0x0038, unit: VA, doc: "total apparent power" }
  total_reactive_power: { <<: *float, at: input.0x003C, unit: var, doc: "total reactive power" }
  total_power_factor: { <<: *float, at: input.0x003E, example: 0.95, doc: "total power factor" }
  frequency: { <<: *float, at: input.0x0046, unit: Hz, example: 50, doc: "frequency" }
  import_energy: { <<: *float, at: input.0x0048, unit: kWh, doc: "active energy taken" }
  export_energy: { <<: *float, at: input.0x004A, unit: kWh, doc: "active energy given back" }
  import_reactive_energy: { <<: *float, at: input.0x004C, unit: kvarh, doc: "reactive energy taken" }
  export_reactive_energy: { <<: *float, at: input.0x004E, unit: kvarh, doc: "reactive energy given back" }
  total_energy: { <<: *float, at: input.0x0156, unit: kWh, doc: "total active energy" }
  total_reactive_energy: { <<: *float, at: input.0x0158, unit: kvarh, doc: "total reactive energy" }
