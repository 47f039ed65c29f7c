buses:
  line: { port: /dev/ttyUSB0, baud: 115200 }
devices:
  d1: { bus: line, address: 1, protocol: rtu, profile: flex-3015, options: { input: "ntc" } }
  d2: { bus: line, address: 2, protocol: rtu, profile: flex-3015, options: { input: "0-1V" } }
  d3: { bus: line, address: 3, protocol: rtu, profile: flex-3015, options: { input: "0-5V" } }
  d4: { bus: line, address: 4, protocol: rtu, profile: flex-3015, options: { input: "0-10V" } }
  d5: { bus: line, address: 5, protocol: rtu, profile: flex-3015, options: { input: "0-10mA" } }
  d6: { bus: line, address: 6, protocol: rtu, profile: flex-3015, options: { input: "0-20mA" } }
  d7: { bus: line, address: 7, protocol: rtu, profile: flex-3015, options: { input: "4-20mA" } }
  d8: { bus: line, address: 8, protocol: rtu, profile: flex-3015, options: { input: "ohm" } }
  d9: { bus: line, address: 9, protocol: ascii, profile: flex-3015, options: { input: "ntc" } }
  d10: { bus: line, address: 10, protocol: ascii, profile: flex-3015, options: { input: "0-1V" } }
  d11: { bus: line, address: 11, protocol: ascii, profile: flex-3015, options: { input: "0-5V" } }
  d12: { bus: line, address: 12, protocol: ascii, profile: flex-3015, options: { input: "0-10V" } }
  d13: { bus: line, address: 13, protocol: ascii, profile: flex-3015, options: { input: "0-10mA" } }
  d14: { bus: line, address: 14, protocol: ascii, profile: flex-3015, options: { input: "0-20mA" } }
  d15: { bus: line, address: 15, protocol: ascii, profile: flex-3015, options: { input: "4-20mA" } }
  d16: { bus: line, address: 16, protocol: ascii, profile: flex-3015, options: { input: "ohm" } }
  d17: { bus: line, address: 17, protocol: adam, profile: flex-3015, options: { input: "ntc" } }
  d18: { bus: line, address: 18, protocol: adam, profile: flex-3015, options: { input: "0-1V" } }
  d19: { bus: line, address: 19, protocol: adam, profile: flex-3015, options: { input: "0-5V" } }
  d20: { bus: line, address: 20, protocol: adam, profile: flex-3015, options: { input: "0-10V" } }
  d21: { bus: line, address: 21, protocol: adam, profile: flex-3015, options: { input: "0-10mA" } }
  d22: { bus: line, address: 22, protocol: adam, profile: flex-3015, options: { input: "0-20mA" } }
  d23: { bus: line, address: 23, protocol: adam, profile: flex-3015, options: { input: "4-20mA" } }
  d24: { bus: line, address: 24, protocol: adam, profile: flex-3015, options: { input: "ohm" } }
map:
  - { unit: 1, at: coil.0, from: d1.adam_checksum }
  - { unit: 1, at: holding.100, from: d1.address }
  - { unit: 1, at: holding.200, from: d1.ai }
  - { unit: 1, at: holding.300, from: d1.alarm_high }
  - { unit: 1, at: holding.400, from: d1.alarm_high_hysteresis }
  - { unit: 1, at: holding.500, from: d1.alarm_low }
  - { unit: 1, at: holding.600, from: d1.alarm_low_hysteresis }
  - { unit: 1, at: holding.700, from: d1.baud_code }
  - { unit: 1, at: holding.800, from: d1.calibration }
  - { unit: 1, at: coil.900, from: d1.do }
  - { unit: 1, at: holding.1000, from: d1.filter }
  - { unit: 1, at: holding.1100, from: d1.parity }
  - { unit: 1, at: coil.1200, from: d1.power_on_value }
  - { unit: 1, at: holding.1300, from: d1.protocol_code }
  - { unit: 1, at: holding.1400, from: d1.relay_channel }
  - { unit: 1, at: holding.1500, from: d1.relay_mode }
  - { unit: 1, at: holding.1600, from: d1.reply_delay }
  - { unit: 1, at: holding.1700, from: d1.safe_time }
  - { unit: 1, at: coil.1800, from: d1.safe_value }
  - { unit: 1, at: holding.1900, from: d1.send_interval }
  - { unit: 1, at: coil.2000, from: d1.send_unasked }
  - { unit: 1, at: holding.2100, from: d1.sensor_type }
  - { unit: 1, at: holding.2200, from: d1.setpoint }
  - { unit: 1, at: holding.2300, from: d1.setpoint_hysteresis }
  - { unit: 2, at: holding.200, from: d2.ai }
  - { unit: 3, at: holding.200, from: d3.ai }
  - { unit: 4, at: holding.200, from: d4.ai }
  - { unit: 5, at: holding.200, from: d5.ai }
  - { unit: 6, at: holding.200, from: d6.ai }
  - { unit: 7, at: holding.200, from: d7.ai }
  - { unit: 8, at: holding.200, from: d8.ai }
  - { unit: 9, at: coil.0, from: d9.adam_checksum }
  - { unit: 9, at: holding.100, from: d9.address }
  - { unit: 9, at: holding.200, from: d9.ai }
  - { unit: 9, at: holding.300, from: d9.alarm_high }
  - { unit: 9, at: holding.400, from: d9.alarm_high_hysteresis }
  - { unit: 9, at: holding.500, from: d9.alarm_low }
  - { unit: 9, at: holding.600, from: d9.alarm_low_hysteresis }
  - { unit: 9, at: holding.700, from: d9.baud_code }
  - { unit: 9, at: holding.800, from: d9.calibration }
  - { unit: 9, at: coil.900, from: d9.do }
  - { unit: 9, at: holding.1000, from: d9.filter }
  - { unit: 9, at: holding.1100, from: d9.parity }
  - { unit: 9, at: coil.1200, from: d9.power_on_value }
  - { unit: 9, at: holding.1300, from: d9.protocol_code }
  - { unit: 9, at: holding.1400, from: d9.relay_channel }
  - { unit: 9, at: holding.1500, from: d9.relay_mode }
  - { unit: 9, at: holding.1600, from: d9.reply_delay }
  - { unit: 9, at: holding.1700, from: d9.safe_time }
  - { unit: 9, at: coil.1800, from: d9.safe_value }
  - { unit: 9, at: holding.1900, from: d9.send_interval }
  - { unit: 9, at: coil.2000, from: d9.send_unasked }
  - { unit: 9, at: holding.2100, from: d9.sensor_type }
  - { unit: 9, at: holding.2200, from: d9.setpoint }
  - { unit: 9, at: holding.2300, from: d9.setpoint_hysteresis }
  - { unit: 10, at: holding.200, from: d10.ai }
  - { unit: 11, at: holding.200, from: d11.ai }
  - { unit: 12, at: holding.200, from: d12.ai }
  - { unit: 13, at: holding.200, from: d13.ai }
  - { unit: 14, at: holding.200, from: d14.ai }
  - { unit: 15, at: holding.200, from: d15.ai }
  - { unit: 16, at: holding.200, from: d16.ai }
  - { unit: 17, at: holding.200, from: d17.ai }
  - { unit: 18, at: holding.200, from: d18.ai }
  - { unit: 19, at: holding.200, from: d19.ai }
  - { unit: 20, at: holding.200, from: d20.ai }
  - { unit: 21, at: holding.200, from: d21.ai }
  - { unit: 22, at: holding.200, from: d22.ai }
  - { unit: 23, at: holding.200, from: d23.ai }
  - { unit: 24, at: holding.200, from: d24.ai }
