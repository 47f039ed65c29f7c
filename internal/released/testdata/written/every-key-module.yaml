# The profile of every-key.yaml.
version: 1
title: A scale with valves
notes: It exists only here.
protocols: adam
identify: { names: SCALE }

options:
  span: { doc: full load, choices: [light, heavy], aliases: { H: heavy }, default: light, channels: weight }
  tare: { choices: [fixed], optional: true }

points:
  weight:
    count: 2
    unit: kg
    field: "+000.00"
    faults: "+999.99"
    read: { send: "#{AA}", reply: ">{value}" }
    inferred: nobody has seen one
    cases:
      - { if: { span: heavy }, scale: 10 }
      - { if: { channel: 1 }, offset: 2 }
  valve:
    count: 4
    type: bit
    field: hex2
    read: { send: "${AA}R", reply: "!{AA}{S:1}{value}" }
    write: { send: "${AA}W{value}", reply: "!{AA}", unless: { S: 1 } }
