version: 1
title: Advantech ADAM-4051, 16 digital inputs
protocols: [adam]

identify:
  names: ["4051"]

points:
  di:
    doc: inputs
    count: 16
    type: bit
    field: hex4
    read: { send: "${AA}6", reply: "!{value}00" }
    inferred: channels 15-8 come first
