version: 1
title: Advantech ADAM-4024, 4 analog outputs and 4 digital inputs
protocols: [adam]

notes:
  - If the device refuses a value, its output still goes to the nearest limit. So Busloom checks the range before it sends.
  - Busloom writes the outputs in the engineering format.

identify:
  names: ["4024"]

options:
  range:
    doc: output range, by name or by its code; 10V is from -10 to +10 V
    choices: [0-20mA, 4-20mA, 10V]
    aliases: { "30": 0-20mA, "31": 4-20mA, "32": 10V }
    channels: ao
  format:
    doc: data format
    choices: [engineering]
    default: engineering

points:
  ao:
    doc: the values last sent to the outputs
    count: 4
    field: "+00.000"
    read: { send: "${AA}6C{N}", reply: ["!{AA}{value}", "!{AA}{value:00.000}"] }
    write: { send: "#{AA}C{N}{value}", reply: [">", "!{AA}{...}"] }
    # Sources differ on the reply to a write, so both forms are accepted.
    cases:
      - { if: { range: 0-20mA }, unit: mA, range: [0, 20] }
      - { if: { range: 4-20mA }, unit: mA, range: [4, 20] }
      - { if: { range: 10V }, unit: V, range: [-10, 10] }

  di:
    doc: digital inputs
    count: 4
    type: bit
    read: { send: "${AA}I", reply: ["!{AA}{value:hex2}", "!{AA}{value:hex1}", "!{AA}{value:hex4}"] }
    # The width of the hex field is not documented, so one, two or four digits are accepted.
