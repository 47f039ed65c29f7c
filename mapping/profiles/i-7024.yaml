version: 1
title: ICP DAS I-7024, 4 analog outputs
protocols: [adam]

notes:
  - "If the host watchdog is on, reads do not feed it; only the point watchdog does. Add keepalive: { point: watchdog, every: 500ms, for: 3s } to the device."
  - After the watchdog has tripped, the outputs have their safe values, and writes get exception 04. Write watchdog_reset to end this; a power cut does not.
  - If the device refuses a value, its output still goes to the nearest limit. So Busloom checks the range before it sends.

options:
  range:
    doc: output range, by name or by its code; 10V is from -10 to +10 V, and 5V likewise
    choices: [0-20mA, 4-20mA, 0-10V, 10V, 0-5V, 5V]
    aliases: { "30": 0-20mA, "31": 4-20mA, "32": 0-10V, "33": 10V, "34": 0-5V, "35": 5V }
    channels: ao

x-ranges: &ranges
  - { if: { range: 0-20mA }, unit: mA, range: [0, 20] }
  - { if: { range: 4-20mA }, unit: mA, range: [4, 20] }
  - { if: { range: 0-10V }, unit: V, range: [0, 10] }
  - { if: { range: 10V }, unit: V, range: [-10, 10] }
  - { if: { range: 0-5V }, unit: V, range: [0, 5] }
  - { if: { range: 5V }, unit: V, range: [-5, 5] }

points:
  ao:
    doc: the values last sent to the outputs
    count: 4
    field: "+00.000"
    read: { send: "${AA}6{N}", reply: "!{AA}{value}" }
    write: { send: "#{AA}{N}{value}", reply: ">" }
    inferred: the form +00.000 of a value, and the range codes other than 33
    cases: *ranges
  ao_now:
    doc: the outputs as they are, during a ramp or at their safe values
    count: 4
    field: "+00.000"
    read: { send: "${AA}8{N}", reply: "!{AA}{value}" }
    cases: *ranges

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
