version: 1
title: UPS with the Megatec (Q1) protocol
protocols: [text]

notes:
  - The UPS has no address, so give it its own bus. Most use 2400 baud.
  - One command reads all points. A value that the UPS fills with dashes is a fault.
  - A UPS that does not know the command sends it back, which gives exception 04.

refusals: ["Q1\r"]

x-number: &number { field: number, faults: ["--.-", "---.-", "-.--", "---"] }
x-flag: &flag
  type: uint16
  example: 0
  read: { send: "Q1\r", reply: "({*} {*} {*} {*} {*} {*} {*} {value:bin8}\r" }

points:
  input_voltage:
    <<: *number
    doc: mains voltage
    unit: V
    example: 230
    read: { send: "Q1\r", reply: "({value} {*} {*} {*} {*} {*} {*} {bits:8}\r" }
  fault_voltage:
    <<: *number
    doc: mains voltage at the last failure
    unit: V
    example: 140
    read: { send: "Q1\r", reply: "({*} {value} {*} {*} {*} {*} {*} {bits:8}\r" }
  output_voltage:
    <<: *number
    doc: output voltage
    unit: V
    example: 230
    read: { send: "Q1\r", reply: "({*} {*} {value} {*} {*} {*} {*} {bits:8}\r" }
  load:
    <<: *number
    doc: output current, of the maximum
    unit: "%"
    example: 34
    read: { send: "Q1\r", reply: "({*} {*} {*} {value} {*} {*} {*} {bits:8}\r" }
  frequency:
    <<: *number
    doc: mains frequency
    unit: Hz
    example: 50
    read: { send: "Q1\r", reply: "({*} {*} {*} {*} {value} {*} {*} {bits:8}\r" }
  battery_voltage:
    <<: *number
    doc: of the battery in a standby UPS, and of one cell in an on-line UPS
    unit: V
    example: 13.6
    read: { send: "Q1\r", reply: "({*} {*} {*} {*} {*} {value} {*} {bits:8}\r" }
  temperature:
    <<: *number
    doc: temperature
    unit: °C
    inferred: dashes mean no value; this and the reply to an unknown command differ between models
    read: { send: "Q1\r", reply: "({*} {*} {*} {*} {*} {*} {value} {bits:8}\r" }

  mains_failed: { <<: *flag, doc: "the mains have failed", mask: 0x80 }
  battery_low: { <<: *flag, doc: "the battery is low", mask: 0x40 }
  bypass: { <<: *flag, doc: "bypass, boost or buck is active", mask: 0x20 }
  failed: { <<: *flag, doc: "the UPS has failed", mask: 0x10 }
  standby: { <<: *flag, doc: "it is a standby UPS and not an on-line one", mask: 0x08 }
  testing: { <<: *flag, doc: "a test is running", mask: 0x04 }
  shutting_down: { <<: *flag, doc: "a shutdown is under way", mask: 0x02 }
  beeper: { <<: *flag, doc: "the beeper is on", mask: 0x01 }
