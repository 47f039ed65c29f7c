version: 1
title: ZLG RSM-5502, 5 RTD inputs and 2 open-collector outputs
protocols: [rtu, ascii, zlg]
max_registers: 32
max_bits: 512

notes:
  - A disabled channel reads 0, and a channel out of range reads full scale. Neither is marked as a fault. In zlg, the point enable shows which channels are disabled.
  - An output bit is the level of the pin. 1 turns the transistor off, so a connected relay is on at 0. Use invert in the rule.
  - While any alarm is enabled, the device switches its outputs itself. In zlg, a write to the point do then gets exception 04. In Modbus, Busloom cannot detect this.
  - restore_system and restore_function return the device to its factory settings, which may differ from your options.
  - Address, baud rate and format are changed with the device's INIT pin and the vendor's tool, not through the map.
  - range_code is read-only, because a new sensor type would make the sensor option wrong.
# Register 0x20 holds the outputs too, but the device has no function that reads it.

identify:
  names: ["5502"]
  formats: [engineering, percent, adc]

options:
  sensor:
    doc: RTD family; pt has a full scale of 850 °C, cu of 150 °C
    choices: [pt, cu]
    channels: ai
  format:
    doc: data format; signed exists in Modbus only
    choices: [engineering, percent, adc, signed]
    cases:
      - { if: { protocol: zlg }, choices: [engineering, percent, adc] }

points:
  ai:
    doc: temperatures
    count: 5
    unit: °C
    at: input.0x40
    read: { send: "#{AA}", reply: ">{value}" }
    cases: &temperature
      - { if: { sensor: pt }, span: [0, 850], range: [-200, 850] }
      - { if: { sensor: cu }, span: [0, 150], range: [-50, 150] }
      - { if: { protocol: [rtu, ascii], format: engineering }, type: int16, scale: 0.1 }
      - { if: { protocol: [rtu, ascii], format: percent }, type: int16, raw: [0, 10000] }
      - { if: { format: signed }, type: int16, raw: [0, 0x7FFF] }
      - { if: { format: adc }, type: uint16, field: hex4, raw: [0x8000, 0xFFFF] }
      - { if: { protocol: zlg, format: engineering }, field: "+0000.0" }
      - { if: { protocol: zlg, format: percent }, field: "+000.00", raw: [0, 100] }
      - { if: { protocol: zlg, format: adc }, inferred: "in zlg, the hex field has the adc format" }

  do:
    doc: outputs, as pin levels
    count: 2
    type: bit
    at: coil.512
    field: hex2
    read: { send: "@{AA}DI", reply: "!{AA}{S:1}{value}{II:2}" }
    write: { send: "@{AA}DO{value}", reply: "!{AA}", unless: { S: [1, 2, 3] } }

  enable:
    doc: the channel is sampled
    count: 5
    type: bit
    field: hex2
    read: { send: "${AA}6", reply: "!{AA}{value}" }
    write: { send: "${AA}5{value}", reply: "!{AA}" }
    example: 1

  range_code:
    doc: the channel's sensor and range code, as the device gives it
    count: 5
    type: uint16
    field: hex2
    read: { send: "${AA}8C{N}", reply: "!{AA}C{N}R{value}" }
    example: 4

  alarm:
    doc: the channel is beyond an alarm limit
    count: 5
    type: bit
    field: hex2
    read: { send: "${AA}B", reply: "!{AA}{value}" }
    example: 0

  alarm_mode:
    doc: alarms in use; 1 low, 2 high, 3 both, any other value none
    type: uint16
    field: hex1
    read: { send: "@{AA}DI", reply: "!{AA}{value}{OO:2}{II:2}" }
    faults: [G, H, I, J, K, L, M, N, O, P, Q, R, S, T, U, V, W, X, Y, Z]
    example: 0

  alarm_high:
    doc: upper alarm limit, as the device's own 16-bit number
    count: 5
    type: uint16
    field: hex4
    read: { send: "@{AA}{N}RH", reply: "!{AA}{value}" }
    write: { send: "@{AA}{N}HI{value}", reply: "!{AA}" }

  alarm_low:
    doc: lower alarm limit, as the device's own 16-bit number
    count: 5
    type: uint16
    field: hex4
    read: { send: "@{AA}{N}RL", reply: "!{AA}{value}" }
    write: { send: "@{AA}{N}LO{value}", reply: "!{AA}" }

  safe_time:
    doc: time without a request after which the outputs take safe_value
    type: uint16
    field: hex4
    scale: 0.1
    unit: s
    range: [0, 6553.5]
    read: { send: "@{AA}RDO", reply: "!{value}{DDDD:4}" }
    write: { send: "@{AA}SDO{value}{DDDD}", reply: "!{AA}" }

  safe_value:
    doc: the outputs' levels after safe_time
    count: 2
    type: bit
    field: hex4
    read: { send: "@{AA}RDO", reply: "!{TTTT:4}{value}" }
    write: { send: "@{AA}SDO{TTTT}{value}", reply: "!{AA}" }

  sample:
    doc: every such device on the bus takes a sample for sync
    trigger: 1
    write: { send: "#**", reply: none }

  sync:
    doc: temperatures at the last sample
    count: 5
    unit: °C
    read: { send: "${AA}4", reply: "!{AA}{S:1}{value}" }
    cases: *temperature

  sync_fresh:
    doc: Busloom's latest reading of sync was the first since the sample
    type: bit
    field: hex1
    read: { send: "${AA}4", reply: "!{AA}{value}{...}" }
    example: 0

  calibrate:
    doc: calibrate zero and gain of the enabled channels
    trigger: 1
    write: { send: "${AA}S0", reply: "!{AA}" }

  restore_calibration:
    doc: reload the factory calibration
    trigger: 1
    write: { send: "${AA}S1", reply: "!{AA}" }

  reset:
    doc: restart the device
    trigger: 1
    write: { send: "&{AA}ZYMBRE", reply: none }

  restore_system:
    doc: restore the factory system settings; needs the INIT pin grounded
    trigger: 1
    write: { send: "&{AA}ZYMBRLS", reply: "!{AA}" }

  restore_function:
    doc: restore the factory function settings
    trigger: 1
    write: { send: "&{AA}ZYMBRLF", reply: "!{AA}" }

  model:
    doc: model number
    field: "0000"
    read: { send: "${AA}M", reply: "!{AA}{value}" }
    example: 5502

  firmware:
    doc: firmware version; 0x0100 is shown by the device as 0100
    type: uint16
    field: hex4
    read: { send: "${AA}F", reply: "!{AA}{value}" }
    inferred: the version has four hex digits
    example: 0x100

  type_code:
    doc: TT of the configuration
    type: uint16
    field: hex2
    read: { send: "${AA}2", reply: "!{AA}{value}{CC:2}{FF:2}" }
    example: 0xFF

  baud_code:
    doc: 0 to 7 for 1200, 2400, 4800, 9600, 19200, 38400, 57600, 115200 baud
    type: uint16
    field: hex2
    read: { send: "${AA}2", reply: "!{AA}{TT:2}{value}{FF:2}" }
    example: 3

  flags:
    doc: FF of the configuration; bit 6 checksum, 5-4 parity, 3-2 protocol, 1-0 data format
    type: uint16
    field: hex2
    read: { send: "${AA}2", reply: "!{AA}{TT:2}{CC:2}{value}" }
    example: 0
