version: 1
title: RDAM R-4008, 8 differential analog inputs
protocols: [rtu, ascii]
max_registers: 32

notes:
  - A disabled channel repeats its last sample, with no marker.
  - In the sign-bit format a set top bit means positive.
  - Change the device's settings with the vendor's tool. They have no documented registers.
  - The device's text protocol is not supported, because its commands are not documented.
# The manual also describes outputs, which this model does not have.

options:
  range:
    doc: input range, each from minus to plus this value
    choices: [10V, 5V, 2.5V, 1V, 500mV, 150mV, 20mA]
    channels: ai
  format:
    doc: data format
    choices: [sign-bit, adc, signed, percent]

points:
  ai:
    doc: inputs
    count: 8
    at: input.0x40
    cases:
      - { if: { range: 10V }, unit: V, span: [0, 10], range: [-10, 10] }
      - { if: { range: 5V }, unit: V, span: [0, 5], range: [-5, 5] }
      - { if: { range: 2.5V }, unit: V, span: [0, 2.5], range: [-2.5, 2.5] }
      - { if: { range: 1V }, unit: V, span: [0, 1], range: [-1, 1] }
      - { if: { range: 500mV }, unit: mV, span: [0, 500], range: [-500, 500] }
      - { if: { range: 150mV }, unit: mV, span: [0, 150], range: [-150, 150] }
      - { if: { range: 20mA }, unit: mA, span: [0, 20], range: [-20, 20] }

      - { if: { format: sign-bit }, type: sign-bit, raw: [0, 0x7FFF] }
      - { if: { format: adc }, type: uint16, raw: [0x8000, 0xFFFF] }
      - { if: { format: signed }, type: int16, raw: [0, 0x7FFF] }
      - { if: { format: percent }, type: int16, raw: [0, 10000] }
