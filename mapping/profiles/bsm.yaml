version: 1
title: BSM and RVM relay and I/O modules
protocols: [rtu]

notes:
  - Reach the E models over Ethernet with a modbus-tcp:// or modbus-udp:// bus.
  - Registers are written one by one, because function 16 is not documented. So a counter is set in two steps, low word first.
  - Write save to keep the settings after a power cut. New serial settings take effect at the next start.
# No points for register 7 (reserved), 502-507 (outputs that no model has) and 520-527 (a copy of ai).

options:
  model:
    doc: the model, without BSM-; its first four digits count di and do
    choices: [1600RB, 0404RB, 0404RB-2AD-2DA, 0410RB, 0808RB, 0816RB, 1616RB, 1104RB-8AD-2DA, 0404E, 1216E]
  input:
    doc: analog input range, on the models with AD
    choices: [0-10V, 0-20mA, 4-20mA]
    channels: ai
    cases:
      - &digital
        if: { model: [1600RB, 0404RB, 0410RB, 0808RB, 0816RB, 1616RB, 0404E, 1216E] }
        unavailable: this model has no analog channels

x-register: &register { type: uint16, write_function: single }

points:
  di:
    doc: digital inputs
    at: discrete.0
    cases:
      - &four-inputs { if: { model: [0404RB, 0404RB-2AD-2DA, 0410RB, 0404E] }, count: 4 }
      - { if: { model: [0808RB, 0816RB] }, count: 8 }
      - { if: { model: 1104RB-8AD-2DA }, count: 11 }
      - { if: { model: 1216E }, count: 12 }
      - { if: { model: [1600RB, 1616RB] }, count: 16 }

  do:
    doc: relay or transistor outputs
    at: coil.0
    cases:
      - { if: { model: 1600RB }, unavailable: this model has no outputs }
      - { if: { model: [0404RB, 0404RB-2AD-2DA, 1104RB-8AD-2DA, 0404E] }, count: 4 }
      - { if: { model: 0808RB }, count: 8 }
      - { if: { model: 0410RB }, count: 10 }
      - { if: { model: [0816RB, 1616RB, 1216E] }, count: 16 }

  ai:
    doc: analog inputs
    at: input.0
    type: uint16
    raw: [0, 4000]
    cases:
      - *digital
      - { if: { model: 0404RB-2AD-2DA }, count: 2 }
      - { if: { model: 1104RB-8AD-2DA }, count: 8 }
      - { if: { input: 0-10V }, unit: V, range: [0, 10] }
      - { if: { input: 0-20mA }, unit: mA, range: [0, 20] }
      - { if: { input: 4-20mA }, unit: mA, range: [4, 20], span: [0, 20], inferred: the device value 0 is 0 mA in the 4-20mA range too }

  ao:
    <<: *register
    doc: analog outputs; the second of the 0404RB-2AD-2DA is the current one
    at: holding.500
    count: 2
    raw: [0, 4000]
    unit: V
    range: [0, 10]
    cases:
      - *digital
      - { if: { model: 0404RB-2AD-2DA, channel: 1 }, unit: mA, range: [0, 20] }
      - { if: { model: 0404RB-2AD-2DA }, inferred: "on the current output, the device value 0 is 0 mA and not 4 mA" }

  counter:
    <<: *register
    doc: pulses counted on the first inputs
    at: holding.400
    count: 8
    type: uint32
    order: CDAB
    cases:
      - *four-inputs

  address: { <<: *register, doc: Modbus address, at: holding.0, range: [1, 255] }
  port_status: { <<: *register, doc: "bit 0 RS-232 traffic, bit 1 RS-485 traffic", at: holding.1 }
  baud:
    <<: *register
    doc: baud rate in hundreds
    at: holding.2
    choices: [48, 96, 192, 384, 576, 1152]
    inferred: the values 384 and 576, and 96 where the manual has 98
    example: 96
  parity: { <<: *register, doc: "0 none, 1 even, 2 odd", at: holding.3, range: [0, 2] }
  reply_delay: { <<: *register, doc: wait before each reply, at: holding.4, unit: ms, range: [0, 1000] }
  mode: { <<: *register, doc: working mode; with 0 only writes switch the outputs, at: holding.5, range: [0, 100] }
  mode_parameter: { <<: *register, doc: parameter of the working mode, at: holding.6 }
  safe_time:
    <<: *register
    doc: time without a request after which the link counts as lost; 0 is never
    at: holding.8
    scale: 0.1
    unit: s
    range: [0, 6553.5]
  save: { <<: *register, doc: save the settings to flash, at: holding.9, trigger: 111 }
  restart: { <<: *register, doc: restart the device, at: holding.9, trigger: 123 }
  serial_number: { doc: "96 bits, lowest first", at: holding.10, count: 6, type: uint16, read_only: true, example: 1 }
