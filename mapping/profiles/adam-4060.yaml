version: 1
title: Advantech ADAM-4060, 4 relays
protocols: [adam]

identify:
  names: ["4060"]

points:
  do:
    doc: relays
    count: 4
    type: bit
    field: hex2
    read: { send: "${AA}6", reply: "!{value}0000" }
    write:
      - { send: "#{AA}1{N}{value}", reply: ">" }
      - { send: "#{AA}00{value}", reply: ">" }
    inferred: the device replies like the ADAM-4068
