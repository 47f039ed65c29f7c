# A profile of your own, not a config: own-profile.yaml uses it, and
# docs/profiles.md builds it step by step.
version: 1
title: ICP DAS I-7060, 4 digital inputs and 4 relays
protocols: [adam]

notes:
  - After its host watchdog has tripped, the device ignores writes, and a client gets exception 04.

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
