buses:
  line: { port: /dev/ttyUSB0, baud: 115200 }
devices:
  d1: { bus: line, address: 1, protocol: rtu, profile: rsm-5502, options: { format: "engineering", sensor: "pt" } }
  d2: { bus: line, address: 2, protocol: rtu, profile: rsm-5502, options: { format: "engineering", sensor: "cu" } }
  d3: { bus: line, address: 3, protocol: rtu, profile: rsm-5502, options: { format: "percent", sensor: "pt" } }
  d4: { bus: line, address: 4, protocol: rtu, profile: rsm-5502, options: { format: "percent", sensor: "cu" } }
  d5: { bus: line, address: 5, protocol: rtu, profile: rsm-5502, options: { format: "adc", sensor: "pt" } }
  d6: { bus: line, address: 6, protocol: rtu, profile: rsm-5502, options: { format: "adc", sensor: "cu" } }
  d7: { bus: line, address: 7, protocol: rtu, profile: rsm-5502, options: { format: "signed", sensor: "pt" } }
  d8: { bus: line, address: 8, protocol: rtu, profile: rsm-5502, options: { format: "signed", sensor: "cu" } }
  d9: { bus: line, address: 9, protocol: ascii, profile: rsm-5502, options: { format: "engineering", sensor: "pt" } }
  d10: { bus: line, address: 10, protocol: ascii, profile: rsm-5502, options: { format: "engineering", sensor: "cu" } }
  d11: { bus: line, address: 11, protocol: ascii, profile: rsm-5502, options: { format: "percent", sensor: "pt" } }
  d12: { bus: line, address: 12, protocol: ascii, profile: rsm-5502, options: { format: "percent", sensor: "cu" } }
  d13: { bus: line, address: 13, protocol: ascii, profile: rsm-5502, options: { format: "adc", sensor: "pt" } }
  d14: { bus: line, address: 14, protocol: ascii, profile: rsm-5502, options: { format: "adc", sensor: "cu" } }
  d15: { bus: line, address: 15, protocol: ascii, profile: rsm-5502, options: { format: "signed", sensor: "pt" } }
  d16: { bus: line, address: 16, protocol: ascii, profile: rsm-5502, options: { format: "signed", sensor: "cu" } }
  d17: { bus: line, address: 17, protocol: zlg, profile: rsm-5502, options: { format: "engineering", sensor: "pt" } }
  d18: { bus: line, address: 18, protocol: zlg, profile: rsm-5502, options: { format: "engineering", sensor: "cu" } }
  d19: { bus: line, address: 19, protocol: zlg, profile: rsm-5502, options: { format: "percent", sensor: "pt" } }
  d20: { bus: line, address: 20, protocol: zlg, profile: rsm-5502, options: { format: "percent", sensor: "cu" } }
  d21: { bus: line, address: 21, protocol: zlg, profile: rsm-5502, options: { format: "adc", sensor: "pt" } }
  d22: { bus: line, address: 22, protocol: zlg, profile: rsm-5502, options: { format: "adc", sensor: "cu" } }
map:
  - { unit: 1, at: holding.0, from: d1.ai }
  - { unit: 1, at: coil.700, from: d1.do }
  - { unit: 2, at: holding.0, from: d2.ai }
  - { unit: 3, at: holding.0, from: d3.ai }
  - { unit: 4, at: holding.0, from: d4.ai }
  - { unit: 5, at: holding.0, from: d5.ai }
  - { unit: 6, at: holding.0, from: d6.ai }
  - { unit: 7, at: holding.0, from: d7.ai }
  - { unit: 8, at: holding.0, from: d8.ai }
  - { unit: 9, at: holding.0, from: d9.ai }
  - { unit: 9, at: coil.700, from: d9.do }
  - { unit: 10, at: holding.0, from: d10.ai }
  - { unit: 11, at: holding.0, from: d11.ai }
  - { unit: 12, at: holding.0, from: d12.ai }
  - { unit: 13, at: holding.0, from: d13.ai }
  - { unit: 14, at: holding.0, from: d14.ai }
  - { unit: 15, at: holding.0, from: d15.ai }
  - { unit: 16, at: holding.0, from: d16.ai }
  - { unit: 17, at: holding.0, from: d17.ai }
  - { unit: 17, at: coil.100, from: d17.alarm }
  - { unit: 17, at: holding.200, from: d17.alarm_high }
  - { unit: 17, at: holding.300, from: d17.alarm_low }
  - { unit: 17, at: holding.400, from: d17.alarm_mode }
  - { unit: 17, at: holding.500, from: d17.baud_code }
  - { unit: 17, at: coil.600, from: d17.calibrate }
  - { unit: 17, at: coil.700, from: d17.do }
  - { unit: 17, at: coil.800, from: d17.enable }
  - { unit: 17, at: holding.900, from: d17.firmware }
  - { unit: 17, at: holding.1000, from: d17.flags }
  - { unit: 17, at: holding.1100, from: d17.model }
  - { unit: 17, at: holding.1200, from: d17.range_code }
  - { unit: 17, at: coil.1300, from: d17.reset }
  - { unit: 17, at: coil.1400, from: d17.restore_calibration }
  - { unit: 17, at: coil.1500, from: d17.restore_function }
  - { unit: 17, at: coil.1600, from: d17.restore_system }
  - { unit: 17, at: holding.1700, from: d17.safe_time }
  - { unit: 17, at: coil.1800, from: d17.safe_value }
  - { unit: 17, at: coil.1900, from: d17.sample }
  - { unit: 17, at: holding.2000, from: d17.sync }
  - { unit: 17, at: coil.2100, from: d17.sync_fresh }
  - { unit: 17, at: holding.2200, from: d17.type_code }
  - { unit: 18, at: holding.0, from: d18.ai }
  - { unit: 18, at: holding.2000, from: d18.sync }
  - { unit: 19, at: holding.0, from: d19.ai }
  - { unit: 19, at: holding.2000, from: d19.sync }
  - { unit: 20, at: holding.0, from: d20.ai }
  - { unit: 20, at: holding.2000, from: d20.sync }
  - { unit: 21, at: holding.0, from: d21.ai }
  - { unit: 21, at: holding.2000, from: d21.sync }
  - { unit: 22, at: holding.0, from: d22.ai }
  - { unit: 22, at: holding.2000, from: d22.sync }
