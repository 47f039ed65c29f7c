version: 1
title: FLEX-3015, 8 thermistor or analog inputs and 8 relays
protocols: [rtu, ascii, adam]

notes:
  - In adam the device gives only its readings. The relays and settings need rtu or ascii.
  - The device can send its readings unasked. Turn that off, or set the option output to unasked. In adam such a frame looks like a reply.
  - With output unasked, the device needs its own bus, and a max_age that is longer than its interval.
  - A channel without a sensor, or out of range, is a fault.
  - The address register is used only while all address switches are off. New serial settings take effect at its next power-up.
  - Not every model has the relays. Their limits and setpoints are in °C, which is correct only for a thermistor channel.
# No points for registers 0x204 and 0x205 (data and stop bits): the device ignores them.

options:
  input:
    doc: what the channel measures
    choices: [ntc, 0-1V, 0-5V, 0-10V, 0-10mA, 0-20mA, 4-20mA, ohm]
    channels: ai
  output:
    doc: whether the device waits to be asked for its readings or sends them by itself; in adam only
    choices: [polled, unasked]
    default: polled
    cases:
      - if: { protocol: [rtu, ascii] }
        unavailable: the readings that the module sends unasked can be used in adam only

x-setting: &setting
  type: uint16
  cases:
    - if: { protocol: adam }
      unavailable: in adam the module knows only the commands that read ai; set it to rtu or ascii
x-temperatures: &temperatures { <<: *setting, count: 8, type: int16, scale: 0.1, unit: °C }

points:
  ai:
    doc: readings; ohm is served as the device's own number
    count: 8
    at: input.0
    read: { send: "#{AA}", reply: ">{value}" }
    cases:
      - { if: { input: ntc }, unit: °C, range: [-40, 125] }
      - { if: { input: 0-1V }, unit: V, range: [0, 1] }
      - { if: { input: 0-5V }, unit: V, range: [0, 5] }
      - { if: { input: 0-10V }, unit: V, range: [0, 10] }
      - { if: { input: 0-10mA }, unit: mA, range: [0, 10] }
      - { if: { input: 0-20mA }, unit: mA, range: [0, 20] }
      - { if: { input: 4-20mA }, unit: mA, range: [4, 20], span: [0, 20] }
      - { if: { input: ohm }, range: [0, 32000] }

      - { if: { protocol: [rtu, ascii] }, type: int16, faults: [0x8000] }
      - { if: { protocol: [rtu, ascii], input: ntc }, scale: 0.1 }
      - { if: { protocol: [rtu, ascii], input: &analog [0-1V, 0-5V, 0-10V, 0-10mA, 0-20mA, 4-20mA] }, raw: [0, 4000] }

      - { if: { protocol: adam }, field: "+0000.0", faults: ["-3276.8"] }
      - { if: { protocol: adam, input: *analog }, raw: [0, 400], inferred: &tenth "in adam, a field other than a temperature is the Modbus register divided by 10" }
      - { if: { protocol: adam, input: ohm }, scale: 10, inferred: *tenth }
      - if: { output: unasked }
        read: { reply: ">{value}" }
        inferred: "a frame that is sent unasked looks like the reply to #AA"

  do: { <<: *setting, doc: relays, at: coil.0, count: 8, type: bit }

  calibration:
    <<: *temperatures
    doc: added to a thermistor channel's reading
    at: holding.0x40
    inferred: the point can be written
  sensor_type:
    <<: *setting
    doc: the sensor's code in the manual; 3 to 7 are the analog inputs, 16 is ohm
    at: holding.0x60
    count: 8
    range: [0, 16]
    read_only: true
    example: 0
  filter: { <<: *setting, doc: samples in a reading, at: holding.0x80, count: 8, range: [1, 16], example: 3 }
  safe_time:
    <<: *setting
    doc: time without a request after which the relays take safe_value; 0 is never
    at: holding.0xD0
    unit: s
    range: [0, 255]

  relay_mode:
    <<: *setting
    doc: 0 set by writes, 1 heat, 2 cool, 3 high alarm, 4 low alarm, 5 within the limits, 6 outside them
    at: holding.0xE0
    count: 8
    mask: 0x1F
    range: [0, 6]
  safe_value: { <<: *setting, doc: the relay's state after safe_time, at: holding.0xE0, count: 8, mask: 0x40 }
  power_on_value: { <<: *setting, doc: the relay's state at power-up, at: holding.0xE0, count: 8, mask: 0x80 }
  relay_channel: { <<: *setting, doc: the input that the relay follows, at: holding.0xF0, count: 8, mask: 0x0F, range: [0, 7] }

  alarm_high: { <<: *temperatures, doc: the relay's upper limit, at: holding.0x100 }
  alarm_high_hysteresis: { <<: *temperatures, doc: hysteresis of alarm_high, at: holding.0x110 }
  alarm_low: { <<: *temperatures, doc: the relay's lower limit, at: holding.0x120 }
  alarm_low_hysteresis: { <<: *temperatures, doc: hysteresis of alarm_low, at: holding.0x130 }
  setpoint: { <<: *temperatures, doc: the relay's setpoint for heating or cooling, at: holding.0x140 }
  setpoint_hysteresis: { <<: *temperatures, doc: hysteresis of setpoint, at: holding.0x150 }

  address: { <<: *setting, doc: Modbus address, at: holding.0x200, range: [1, 255] }
  baud_code:
    <<: *setting
    doc: 0 to 7 for 1200, 2400, 4800, 9600, 19200, 38400, 57600, 115200 baud
    at: holding.0x201
    range: [0, 7]
    example: 3
  protocol_code: { <<: *setting, doc: "0 rtu, 1 ascii, 2 adam", at: holding.0x202, mask: 0x03, range: [0, 2] }
  adam_checksum: { <<: *setting, doc: adam frames carry a checksum, at: holding.0x202, mask: 0x40 }
  send_unasked: { <<: *setting, doc: the device sends readings unasked; keep it 0 in rtu and ascii, at: holding.0x202, mask: 0x80 }
  parity: { <<: *setting, doc: "0 none, 1 even, 2 odd", at: holding.0x203, range: [0, 2] }
  reply_delay: { <<: *setting, doc: wait before each reply, at: holding.0x206, scale: 10, unit: ms, range: [0, 2550] }
  send_interval: { <<: *setting, doc: interval of send_unasked, at: holding.0x207, unit: s, range: [0, 255] }
