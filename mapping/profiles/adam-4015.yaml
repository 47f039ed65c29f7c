version: 1
title: Advantech ADAM-4015, 6 RTD inputs
protocols: [adam]

notes:
  - An open or over-range input and a disabled channel are served as faults. In the hex format only a disabled channel has a marker.
  - The percent format looks like the engineering format on the wire, so check the format option against the module.

identify:
  names: ["4015"]
  formats: [engineering, percent, hex]

options:
  format:
    doc: data format
    choices: [engineering, percent, hex]
    default: engineering
  range:
    doc: upper limit of the channel's range; needed for percent and hex
    choices: [100C, 120C, 150C, 160C, 200C, 400C]
    channels: ai
    cases:
      - { if: { format: engineering }, optional: true }

points:
  ai:
    doc: temperatures
    count: 6
    unit: °C
    field: decimal
    read: { send: "#{AA}", reply: ">{value}" }
    faults: ["+9999", "-0000", "+999999", "-999999", "-000000", "+888888", "-888888", "+9999.9", "-9999.9", "       "]
    cases:
      - { if: { range: 100C }, span: [0, 100] }
      - { if: { range: 120C }, span: [0, 120] }
      - { if: { range: 150C }, span: [0, 150] }
      - { if: { range: 160C }, span: [0, 160] }
      - { if: { range: 200C }, span: [0, 200] }
      - { if: { range: 400C }, span: [0, 400] }

      - { if: { format: percent }, raw: [0, 100] }
      - { if: { format: hex }, type: int16, field: hex4, raw: [0, 0x7FFF], faults: ["    "] }
      - { if: { format: [percent, hex] }, inferred: "in percent and hex, a temperature is a fraction of the upper limit, as for thermocouples; compare one reading with a thermometer" }
