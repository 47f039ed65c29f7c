version: 1
title: ICP DAS I-7018, 8 thermocouple or analog inputs
protocols: [adam]

notes:
  - "If the host watchdog is on, reads do not feed it; only the point watchdog does. Add keepalive: { point: watchdog, every: 500ms, for: 3s } to the device."
  - A disabled channel and the markers +9999.9 and -9999.9 are faults.
  - Set the device to the engineering format. Replies in percent look the same, and would give wrong numbers.

options:
  format:
    doc: data format
    choices: [engineering]
    default: engineering
  range:
    doc: input range, by name or by its code; it only gives the unit
    choices: [15mV, 50mV, 100mV, 500mV, 1V, 2.5V, 20mA, J, K, T, E, R, S, B, N]
    aliases: { "00": 15mV, "01": 50mV, "02": 100mV, "03": 500mV, "04": 1V, "05": 2.5V, "06": 20mA, "0E": J, "0F": K, "10": T, "11": E, "12": R, "13": S, "14": B, "15": N }
    channels: ai
    optional: true

points:
  ai:
    doc: inputs
    count: 8
    field: decimal
    read: { send: "#{AA}", reply: ">{value}" }
    faults: ["+9999", "-0000", "+9999.9", "-9999.9", "       "]
    inferred: the range codes, and the markers +9999 and -0000, are those of the ADAM-4018
    cases:
      - { if: { range: [15mV, 50mV, 100mV, 500mV] }, unit: mV }
      - { if: { range: [1V, 2.5V] }, unit: V }
      - { if: { range: 20mA }, unit: mA }
      - { if: { range: [J, K, T, E, R, S, B, N] }, unit: °C }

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
