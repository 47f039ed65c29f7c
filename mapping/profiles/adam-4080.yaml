version: 1
title: Advantech ADAM-4080, 2 counters
protocols: [adam]

identify:
  names: ["4080", "4080D"]

points:
  counter:
    doc: counts; writing 0 clears one
    count: 2
    type: uint32
    field: hex8
    choices: [0]
    read: { send: "#{AA}{N}", reply: ">{value}" }
    write: &clear { send: "${AA}6{N}", reply: "!{AA}" }
    inferred: &once the command that clears a counter

  clear:
    doc: clear a counter
    count: 2
    trigger: 1
    write: *clear
    inferred: *once
