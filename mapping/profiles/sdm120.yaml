version: 1
title: Eastron SDM120, single-phase energy meter
protocols: [rtu]

notes:
  - The addresses come from public drivers, not from the manual. Compare a reading with the meter's display.
  - The meter's settings have no points. They are in its holding registers.

x-float: &float { type: float32 }

points:
  voltage: { <<: *float, at: input.0x0000, unit: V, example: 230, doc: "voltage" }
  current: { <<: *float, at: input.0x0006, unit: A, doc: "current" }
  power: { <<: *float, at: input.0x000C, unit: W, doc: "active power" }
  apparent_power: { <<: *float, at: input.0x0012, unit: VA, doc: "apparent power" }
  reactive_power: { <<: *float, at: input.0x0018, unit: var, doc: "reactive power" }
  power_factor: { <<: *float, at: input.0x001E, example: 0.95, doc: "power factor" }
  frequency: { <<: *float, at: input.0x0046, unit: Hz, example: 50, doc: "frequency" }
  import_energy: { <<: *float, at: input.0x0048, unit: kWh, doc: "active energy taken" }
  export_energy: { <<: *float, at: input.0x004A, unit: kWh, doc: "active energy given back" }
  import_reactive_energy: { <<: *float, at: input.0x004C, unit: kvarh, doc: "reactive energy taken" }
  export_reactive_energy: { <<: *float, at: input.0x004E, unit: kvarh, doc: "reactive energy given back" }
  total_energy: { <<: *float, at: input.0x0156, unit: kWh, doc: "total active energy" }
  total_reactive_energy: { <<: *float, at: input.0x0158, unit: kvarh, doc: "total reactive energy" }
