version: 1
title: Advantech ADAM-4068, 8 relays
protocols: [adam]

identify:
  names: ["4068"]

points:
  do:
    doc: relays
    count: 8
    type: bit
    field: hex2
    read: { send: "${AA}6", reply: "!{value}0000" }
    write:
      - { send: "#{AA}1{N}{value}", reply: ">" }
      - { send: "#{AA}00{value}", reply: ">" }
