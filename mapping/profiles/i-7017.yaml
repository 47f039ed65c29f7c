version: 1
title: ICP DAS I-7017, 8 analog inputs
protocols: [adam]

notes:
  - "If the host watchdog is on, reads do not feed it; only the point watchdog does. Add keepalive: { point: watchdog, every: 500ms, for: 3s } to the device."
  - A disabled channel and the markers +9999.9 and -9999.9 are faults. An input out of range may look like a normal reading. In hex it always does.
  - Check that the format option matches the device. Replies in percent look like replies in the engineering format.

options:
  format:
    doc: data format
    choices: [engineering, percent, hex]
    default: engineering
  range:
    doc: input range, by name or by its code; needed for percent and hex, and gives the unit
    choices: [10V, 5V, 1V, 500mV, 150mV, 20mA]
    aliases: { "08": 10V, "09": 5V, "0A": 1V, "0B": 500mV, "0C": 150mV, "0D": 20mA }
    channels: ai
    cases:
      - { if: { format: engineering }, optional: true }

points:
  ai:
    doc: inputs
    count: 8
    field: decimal
    read: { send: "#{AA}", reply: ">{value}" }
    faults: ["+9999", "-0000", "+9999.9", "-9999.9", "       "]
    inferred: the range codes, and the full scale in percent and hex, are those of the ADAM-4017
    cases:
      - { if: { range: 10V }, unit: V, span: [0, 10], range: [-10, 10] }
      - { if: { range: 5V }, unit: V, span: [0, 5], range: [-5, 5] }
      - { if: { range: 1V }, unit: V, span: [0, 1], range: [-1, 1] }
      - { if: { range: 500mV }, unit: mV, span: [0, 500], range: [-500, 500] }
      - { if: { range: 150mV }, unit: mV, span: [0, 150], range: [-150, 150] }
      - { if: { range: 20mA }, unit: mA, span: [0, 20], range: [-20, 20] }

      - { if: { format: percent }, raw: [0, 100], faults: ["+9999", "-0000", "+999.99", "-999.99", "       "] }
      - { if: { format: hex }, type: int16, field: hex4, raw: [0, 0x7FFF], faults: ["    "] }

  watchdog:
    doc: feeds the host watchdog of every device on the bus
    trigger: 1
    write: { send: "~**", reply: none }
  watchdog_tripped:
    doc: the host watchdog has run out
    type: uint16
    mask: 0x04
    example: 0
    read: { send: "~{AA}0", reply: "!{AA}{value:hex2}" }
  watchdog_reset:
    doc: clears watchdog_tripped
    trigger: 1
    write: { send: "~{AA}1", reply: "!{AA}" }
  watchdog_time:
    doc: the host watchdog's time; writing it also turns the watchdog on
    type: uint16
    field: hex2
    scale: 0.1
    unit: s
    range: [0.1, 25.5]
    read: { send: "~{AA}2", reply: ["!{AA}{E:1}{value}", "!{AA}{value}"] }
    write: { send: "~{AA}31{value}", reply: "!{AA}" }
    # The reply is documented with and without the digit for on and off, so both forms are accepted.
