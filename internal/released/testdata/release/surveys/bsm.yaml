buses:
  line: { port: /dev/ttyUSB0, baud: 115200 }
devices:
  d1: { bus: line, address: 1, protocol: rtu, profile: bsm, options: { model: "1600RB" } }
  d2: { bus: line, address: 2, protocol: rtu, profile: bsm, options: { model: "0404RB" } }
  d3: { bus: line, address: 3, protocol: rtu, profile: bsm, options: { model: "0410RB" } }
  d4: { bus: line, address: 4, protocol: rtu, profile: bsm, options: { model: "0808RB" } }
  d5: { bus: line, address: 5, protocol: rtu, profile: bsm, options: { model: "0816RB" } }
  d6: { bus: line, address: 6, protocol: rtu, profile: bsm, options: { model: "1616RB" } }
  d7: { bus: line, address: 7, protocol: rtu, profile: bsm, options: { model: "0404E" } }
  d8: { bus: line, address: 8, protocol: rtu, profile: bsm, options: { model: "1216E" } }
  d9: { bus: line, address: 9, protocol: rtu, profile: bsm, options: { input: "0-10V", model: "0404RB-2AD-2DA" } }
  d10: { bus: line, address: 10, protocol: rtu, profile: bsm, options: { input: "0-10V", model: "1104RB-8AD-2DA" } }
  d11: { bus: line, address: 11, protocol: rtu, profile: bsm, options: { input: "0-20mA", model: "0404RB-2AD-2DA" } }
  d12: { bus: line, address: 12, protocol: rtu, profile: bsm, options: { input: "0-20mA", model: "1104RB-8AD-2DA" } }
  d13: { bus: line, address: 13, protocol: rtu, profile: bsm, options: { input: "4-20mA", model: "0404RB-2AD-2DA" } }
  d14: { bus: line, address: 14, protocol: rtu, profile: bsm, options: { input: "4-20mA", model: "1104RB-8AD-2DA" } }
map:
  - { unit: 1, at: holding.0, from: d1.address }
  - { unit: 1, at: holding.300, from: d1.baud }
  - { unit: 1, at: holding.400, from: d1.counter }
  - { unit: 1, at: coil.500, from: d1.di }
  - { unit: 1, at: holding.700, from: d1.mode }
  - { unit: 1, at: holding.800, from: d1.mode_parameter }
  - { unit: 1, at: holding.900, from: d1.parity }
  - { unit: 1, at: holding.1000, from: d1.port_status }
  - { unit: 1, at: holding.1100, from: d1.reply_delay }
  - { unit: 1, at: coil.1200, from: d1.restart }
  - { unit: 1, at: holding.1300, from: d1.safe_time }
  - { unit: 1, at: coil.1400, from: d1.save }
  - { unit: 1, at: holding.1500, from: d1.serial_number }
  - { unit: 2, at: holding.400, from: d2.counter }
  - { unit: 2, at: coil.500, from: d2.di }
  - { unit: 2, at: coil.600, from: d2.do }
  - { unit: 3, at: holding.400, from: d3.counter }
  - { unit: 3, at: coil.500, from: d3.di }
  - { unit: 3, at: coil.600, from: d3.do }
  - { unit: 4, at: holding.400, from: d4.counter }
  - { unit: 4, at: coil.500, from: d4.di }
  - { unit: 4, at: coil.600, from: d4.do }
  - { unit: 5, at: holding.400, from: d5.counter }
  - { unit: 5, at: coil.500, from: d5.di }
  - { unit: 5, at: coil.600, from: d5.do }
  - { unit: 6, at: holding.400, from: d6.counter }
  - { unit: 6, at: coil.500, from: d6.di }
  - { unit: 6, at: coil.600, from: d6.do }
  - { unit: 7, at: holding.400, from: d7.counter }
  - { unit: 7, at: coil.500, from: d7.di }
  - { unit: 7, at: coil.600, from: d7.do }
  - { unit: 8, at: holding.400, from: d8.counter }
  - { unit: 8, at: coil.500, from: d8.di }
  - { unit: 8, at: coil.600, from: d8.do }
  - { unit: 9, at: holding.100, from: d9.ai }
  - { unit: 9, at: holding.200, from: d9.ao }
  - { unit: 9, at: holding.400, from: d9.counter }
  - { unit: 9, at: coil.500, from: d9.di }
  - { unit: 9, at: coil.600, from: d9.do }
  - { unit: 10, at: holding.100, from: d10.ai }
  - { unit: 10, at: holding.200, from: d10.ao }
  - { unit: 10, at: holding.400, from: d10.counter }
  - { unit: 10, at: coil.500, from: d10.di }
  - { unit: 10, at: coil.600, from: d10.do }
  - { unit: 11, at: holding.100, from: d11.ai }
  - { unit: 11, at: holding.200, from: d11.ao }
  - { unit: 11, at: holding.400, from: d11.counter }
  - { unit: 11, at: coil.500, from: d11.di }
  - { unit: 11, at: coil.600, from: d11.do }
  - { unit: 12, at: holding.100, from: d12.ai }
  - { unit: 12, at: holding.200, from: d12.ao }
  - { unit: 12, at: holding.400, from: d12.counter }
  - { unit: 12, at: coil.500, from: d12.di }
  - { unit: 12, at: coil.600, from: d12.do }
  - { unit: 13, at: holding.100, from: d13.ai }
  - { unit: 13, at: holding.200, from: d13.ao }
  - { unit: 13, at: holding.400, from: d13.counter }
  - { unit: 13, at: coil.500, from: d13.di }
  - { unit: 13, at: coil.600, from: d13.do }
  - { unit: 14, at: holding.100, from: d14.ai }
  - { unit: 14, at: holding.200, from: d14.ao }
  - { unit: 14, at: holding.400, from: d14.counter }
  - { unit: 14, at: coil.500, from: d14.di }
  - { unit: 14, at: coil.600, from: d14.do }
