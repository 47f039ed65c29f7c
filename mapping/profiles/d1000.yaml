version: 1
title: DGH and Omega D1000, 1 analog input
protocols: [text]

notes:
  - The address is the one character that is set in the device, such as 1 or A.
  - The value is in the unit of the device's range.

options:
  form:
    doc: the long form of a command has a checksum, and its reply names the device
    choices: [long, short]
    default: long

check: sum-hex
refusals: ["?{A} {*}\r"]

points:
  ai:
    doc: input
    field: "+00000.00"
    faults: ["+99999.99", "-99999.99"]
    inferred: +99999.99 and -99999.99 mean overload, and are faults
    cases:
      - { if: { form: long }, read: { send: "#{A}RD{check}\r", reply: "*{A}RD{value}{check}\r" } }
      - { if: { form: short }, read: { send: "${A}RD\r", reply: "*{value}\r" } }
