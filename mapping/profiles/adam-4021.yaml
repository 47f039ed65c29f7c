version: 1
title: Advantech ADAM-4021, 1 analog output
protocols: [adam]

notes:
  - If the device refuses a value, its output still goes to the nearest limit. So Busloom checks the range before it sends.

identify:
  names: ["4021"]
  formats: [engineering, percent, hex]

options:
  format:
    doc: data format
    choices: [engineering, percent, hex]
    default: engineering
  range:
    doc: output range, by name or by its code
    choices: [0-20mA, 4-20mA, 0-10V]
    aliases: { "30": 0-20mA, "31": 4-20mA, "32": 0-10V }

points:
  ao:
    doc: the value last sent to the output
    field: "00.000"
    read: { send: "${AA}6", reply: "!{AA}{value}" }
    write: { send: "#{AA}{value}", reply: ">" }
    cases:
      - { if: { range: 0-20mA }, unit: mA, range: [0, 20] }
      - { if: { range: 4-20mA }, unit: mA, range: [4, 20] }
      - { if: { range: 0-10V }, unit: V, range: [0, 10] }

      - { if: { format: percent }, field: "+000.00", raw: [0, 100] }
      - { if: { format: hex }, type: uint16, field: hex3, raw: [0, 0xFFF] }
