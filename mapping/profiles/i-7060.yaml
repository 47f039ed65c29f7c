version: 1
title: ICP DAS I-7060, 4 digital inputs and 4 relays
protocols: [adam]

notes:
  - "If the host watchdog is on, reads do not feed it; only the point watchdog does. Add keepalive: { point: watchdog, every: 500ms, for: 3s } to the device."
  - After the watchdog has tripped, the outputs have their safe values, and writes get exception 04. Write watchdog_reset to end this; a power cut does not.

points:
  di:
    doc: inputs
    count: 4
    type: bit
    read: { send: "@{AA}", reply: ">{OO:2}{value:hex2}" }
  do:
    doc: relays
    count: 4
    type: bit
    read: { send: "@{AA}", reply: ">{value:hex2}{II:2}" }
    write: { send: "@{AA}{value:hex1}", reply: ">" }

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
