version: 1
title: Advantech ADAM-4017, 4017+ and 4117, 8 analog inputs
protocols: [adam]

notes:
  - A disabled channel and markers such as +999999 are faults. An input out of range may look like a normal reading. In hex it always does.
  - Check that the format option matches the device. Replies in percent look like replies in the engineering format.
  - The 4117 is assumed to reply like the 4017; check this on your device. For its additional ranges, use the engineering format and no range option.

identify:
  names: ["4017", "4017P", "4017+", "4117"]
  formats: [engineering, percent, hex]

options:
  format:
    doc: data format
    choices: [engineering, percent, hex]
    default: engineering
  range:
    doc: input range, by name or by its code; needed for percent and hex, and gives the unit
    choices: [10V, 5V, 1V, 500mV, 150mV, 20mA, 4-20mA]
    aliases: { "03": 500mV, "04": 1V, "06": 20mA, "07": 4-20mA, "08": 10V, "09": 5V, "0A": 1V, "0B": 500mV, "0C": 150mV, "0D": 20mA }
    channels: ai
    cases:
      - { if: { format: engineering }, optional: true }

points:
  ai:
    doc: inputs
    count: 8
    field: decimal
    read: { send: "#{AA}", reply: ">{value}" }
    faults: ["+9999", "-0000", "+999999", "-999999", "-000000", "+888888", "-888888", "+9999.9", "-9999.9", "       "]
    cases:
      - { if: { range: 10V }, unit: V, span: [0, 10], range: [-10, 10] }
      - { if: { range: 5V }, unit: V, span: [0, 5], range: [-5, 5] }
      - { if: { range: 1V }, unit: V, span: [0, 1], range: [-1, 1] }
      - { if: { range: 500mV }, unit: mV, span: [0, 500], range: [-500, 500] }
      - { if: { range: 150mV }, unit: mV, span: [0, 150], range: [-150, 150] }
      - { if: { range: 20mA }, unit: mA, span: [0, 20], range: [-20, 20] }
      - { if: { range: 4-20mA }, unit: mA, span: [4, 20], range: [4, 20] }

      - { if: { format: percent }, raw: [0, 100] }
      - { if: { format: hex }, type: int16, field: hex4, raw: [0, 0x7FFF], faults: ["    "] }
      - { if: { format: [percent, hex], range: 4-20mA }, inferred: "in percent and hex, 4 mA is 0 and 20 mA is full scale" }
