version: 1
title: ZHAIO44RM, 4 analog inputs and 4 analog outputs
protocols: [rtu]
silence: 4

notes:
  - The converter has 12 bits, so writing the top of the output range gives 4095/4096 of the span.
  - New serial settings take effect at the device's next power-up. With parity it takes one stop bit only.

identify:
  register: holding.0
  models:
    0x15B: { input: 0-5V, output: 0-5V }
    0x35B: { input: 0-5V, output: 0-10V }
    0x55B: { input: 0-5V, output: 0-20mA }
    0x75B: { input: 0-5V, output: 4-20mA }
    0x95B: { input: 0-10V, output: 0-5V }
    0xB5B: { input: 0-10V, output: 0-10V }
    0xD5B: { input: 0-10V, output: 0-20mA }
    0xF5B: { input: 0-10V, output: 4-20mA }
    0x115B: { input: 0-20mA, output: 0-5V }
    0x135B: { input: 0-20mA, output: 0-10V }
    0x155B: { input: 0-20mA, output: 0-20mA }
    0x175B: { input: 0-20mA, output: 4-20mA }
    0x195B: { input: 4-20mA, output: 0-5V }
    0x1B5B: { input: 4-20mA, output: 0-10V }
    0x1D5B: { input: 4-20mA, output: 0-20mA }
    0x1F5B: { input: 4-20mA, output: 4-20mA }

options:
  input:
    doc: input range of this model
    choices: [0-5V, 0-10V, 0-20mA, 4-20mA]
  output:
    doc: output range of this model
    choices: [0-5V, 0-10V, 0-20mA, 4-20mA]

points:
  ai:
    doc: inputs
    count: 4
    at: holding.0x300
    read_only: true
    type: uint16
    raw: [0, 4096]
    cases: &inputs
      - { if: { input: 0-5V }, unit: V, range: [0, 5] }
      - { if: { input: 0-10V }, unit: V, range: [0, 10] }
      - { if: { input: 0-20mA }, unit: mA, range: [0, 20] }
      - { if: { input: 4-20mA }, unit: mA, range: [4, 20] }

  ao:
    doc: outputs
    count: 4
    at: holding.0x304
    type: uint16
    raw: [0, 4096]
    ceiling: 4095
    cases:
      - { if: { output: 0-5V }, unit: V, range: [0, 5] }
      - { if: { output: 0-10V }, unit: V, range: [0, 10] }
      - { if: { output: 0-20mA }, unit: mA, range: [0, 20] }
      - { if: { output: 4-20mA }, unit: mA, range: [4, 20] }

  ai_float:
    doc: the inputs, as the device converts them
    count: 4
    at: holding.0x308
    read_only: true
    type: float32
    inferred: on models with current inputs, the values are in mA
    cases: *inputs

  model: { doc: model code for both ranges, at: holding.0, type: uint16, read_only: true, example: 0x15B }
  firmware: { doc: firmware version, at: holding.1, type: uint16, read_only: true, example: 1 }
  name: { doc: a name of the user's own, at: holding.2, count: 10, type: uint16, write_function: multiple }
  address: { doc: Modbus address, at: holding.0xC, type: uint16, range: [0, 254], example: 1 }
  baud_code:
    doc: 0 to 7 for 1200, 2400, 4800, 9600, 19200, 38400, 57600, 115200 baud
    at: holding.0xD
    type: uint16
    mask: 0x0FFF
    range: [0, 7]
    example: 3
  parity: { doc: "0 none, 1 odd, 2 even", at: holding.0xD, type: uint16, mask: 0x3000, range: [0, 2] }
  stop_bits: { doc: "0 one, 1 one and a half, 2 two", at: holding.0xD, type: uint16, mask: 0xC000, range: [0, 2] }
