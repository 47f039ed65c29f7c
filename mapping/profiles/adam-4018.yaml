version: 1
title: Advantech ADAM-4018 and 4018+, 8 thermocouple or analog inputs
protocols: [adam]

notes:
  - An open or out-of-range thermocouple and a disabled channel are faults. A voltage or current out of range may look like a normal reading.
  - Prefer the engineering format. In hex, FFFF and 0000 mean a thermocouple out of range and are faults, although each is also a reading of about 0 °C.
  - Check that the format option matches the device. Replies in percent look like replies in the engineering format.

identify:
  names: ["4018", "4018P", "4018+", "4118"]
  formats: [engineering, percent, hex]

options:
  format:
    doc: data format
    choices: [engineering, percent, hex]
    default: engineering
  range:
    doc: input range, by name or by its code; needed for percent and hex, and gives the unit
    choices: [15mV, 50mV, 100mV, 500mV, 1V, 2.5V, 20mA, 4-20mA, J, K, T, E, R, S, B]
    aliases: { "00": 15mV, "01": 50mV, "02": 100mV, "03": 500mV, "04": 1V, "05": 2.5V, "06": 20mA, "07": 4-20mA, "0A": 1V, "0B": 500mV, "0D": 20mA, "0E": J, "0F": K, "10": T, "11": E, "12": R, "13": S, "14": B }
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
      - { if: { range: 15mV }, unit: mV, span: [0, 15], range: [-15, 15] }
      - { if: { range: 50mV }, unit: mV, span: [0, 50], range: [-50, 50] }
      - { if: { range: 100mV }, unit: mV, span: [0, 100], range: [-100, 100] }
      - { if: { range: 500mV }, unit: mV, span: [0, 500], range: [-500, 500] }
      - { if: { range: 1V }, unit: V, span: [0, 1], range: [-1, 1] }
      - { if: { range: 2.5V }, unit: V, span: [0, 2.5], range: [-2.5, 2.5] }
      - { if: { range: 20mA }, unit: mA, span: [0, 20], range: [-20, 20] }
      - { if: { range: 4-20mA }, unit: mA, span: [4, 20], range: [4, 20] }
      - { if: { range: J }, unit: °C, span: [0, 760], range: [0, 760] }
      - { if: { range: K }, unit: °C, span: [0, 1370], range: [0, 1370] }
      - { if: { range: T }, unit: °C, span: [0, 400], range: [-100, 400] }
      - { if: { range: E }, unit: °C, span: [0, 1000], range: [0, 1000] }
      - { if: { range: R }, unit: °C, span: [0, 1750], range: [500, 1750] }
      - { if: { range: S }, unit: °C, span: [0, 1750], range: [500, 1750] }
      - { if: { range: B }, unit: °C, span: [0, 1800], range: [500, 1800] }

      - { if: { format: percent }, raw: [0, 100] }
      - { if: { format: hex }, type: int16, field: hex4, raw: [0, 0x7FFF], faults: ["    "] }
      - { if: { format: hex, range: [J, K, T, E, R, S, B] }, faults: ["FFFF", "0000", "    "] }
      - { if: { format: [percent, hex], range: 4-20mA }, inferred: "in percent and hex, 4 mA is 0 and 20 mA is full scale" }
      - { if: { format: [percent, hex], range: [J, K, T, E, R, S, B] }, inferred: "in percent and hex, a temperature is a fraction of the upper limit" }
