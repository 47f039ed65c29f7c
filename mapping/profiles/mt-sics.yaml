version: 1
title: Mettler Toledo balances and scales with MT-SICS
protocols: [text]

notes:
  - The scale has no address, so give it its own bus.
  - A weight whose unit differs from the option gives exception 0B. Overload and underload are faults, and a busy scale gives exception 04.
  - The commands zero and tare wait until the weight is stable. Give the device a timeout that is long enough, such as 3s. A read without a valid reply then takes twice that, so the client needs a longer timeout.

options:
  unit: { doc: the unit that is set in the scale, choices: [g, kg, mg, lb, t], default: g }

refusals: ["ES\r\n", "ET\r\n", "EL\r\n", "{*} I\r\n", "{*} L\r\n", "Z +\r\n", "Z -\r\n", "T +\r\n", "T -\r\n"]

x-read: &read { send: "SI\r\n", faults: ["S +\r\n", "S -\r\n"] }

points:
  weight:
    doc: the net weight, stable or not
    field: number
    cases:
      - { if: { unit: g }, unit: g, read: { <<: *read, reply: ["S S {value} g\r\n", "S D {value} g\r\n"] } }
      - { if: { unit: kg }, unit: kg, read: { <<: *read, reply: ["S S {value} kg\r\n", "S D {value} kg\r\n"] } }
      - { if: { unit: mg }, unit: mg, read: { <<: *read, reply: ["S S {value} mg\r\n", "S D {value} mg\r\n"] } }
      - { if: { unit: lb }, unit: lb, read: { <<: *read, reply: ["S S {value} lb\r\n", "S D {value} lb\r\n"] } }
      - { if: { unit: t }, unit: t, read: { <<: *read, reply: ["S S {value} t\r\n", "S D {value} t\r\n"] } }
  stable:
    doc: the weight has come to rest
    read: { <<: *read, reply: "S {value:D|S} {number} {*}\r\n" }
  zero:
    doc: sets the zero
    trigger: 1
    write: { send: "Z\r\n", reply: "Z A\r\n" }
    inferred: &drivers the replies, which come from public drivers and not from the manual
  tare:
    doc: takes the present weight as the tare
    trigger: 1
    write: { send: "T\r\n", reply: "T S {number} {*}\r\n" }
    inferred: *drivers
  clear_tare:
    doc: clears the tare
    trigger: 1
    write: { send: "TAC\r\n", reply: "TAC A\r\n" }
    inferred: *drivers
