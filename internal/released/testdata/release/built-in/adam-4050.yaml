version: 1
title: Advantech ADAM-4050, 7 digital inputs and 8 outputs
protocols: [adam]

identify:
  names: ["4050"]

points:
  di:
    doc: inputs
    count: 7
    type: bit
    field: hex2
    read: { send: "${AA}6", reply: "!{OO:2}{value}00" }

  do:
    doc: outputs
    count: 8
    type: bit
    field: hex2
    read: { send: "${AA}6", reply: "!{value}{II:2}00" }
    write:
      - { send: "#{AA}1{N}{value}", reply: ">" }
      - { send: "#{AA}00{value}", reply: ">" }
