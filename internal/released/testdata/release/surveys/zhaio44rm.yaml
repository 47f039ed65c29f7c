buses:
  line: { port: /dev/ttyUSB0, baud: 115200 }
devices:
  d1: { bus: line, address: 1, protocol: rtu, profile: zhaio44rm, options: { input: "0-5V", output: "0-5V" } }
  d2: { bus: line, address: 2, protocol: rtu, profile: zhaio44rm, options: { input: "0-5V", output: "0-10V" } }
  d3: { bus: line, address: 3, protocol: rtu, profile: zhaio44rm, options: { input: "0-5V", output: "0-20mA" } }
  d4: { bus: line, address: 4, protocol: rtu, profile: zhaio44rm, options: { input: "0-5V", output: "4-20mA" } }
  d5: { bus: line, address: 5, protocol: rtu, profile: zhaio44rm, options: { input: "0-10V", output: "0-5V" } }
  d6: { bus: line, address: 6, protocol: rtu, profile: zhaio44rm, options: { input: "0-10V", output: "0-10V" } }
  d7: { bus: line, address: 7, protocol: rtu, profile: zhaio44rm, options: { input: "0-10V", output: "0-20mA" } }
  d8: { bus: line, address: 8, protocol: rtu, profile: zhaio44rm, options: { input: "0-10V", output: "4-20mA" } }
  d9: { bus: line, address: 9, protocol: rtu, profile: zhaio44rm, options: { input: "0-20mA", output: "0-5V" } }
  d10: { bus: line, address: 10, protocol: rtu, profile: zhaio44rm, options: { input: "0-20mA", output: "0-10V" } }
  d11: { bus: line, address: 11, protocol: rtu, profile: zhaio44rm, options: { input: "0-20mA", output: "0-20mA" } }
  d12: { bus: line, address: 12, protocol: rtu, profile: zhaio44rm, options: { input: "0-20mA", output: "4-20mA" } }
  d13: { bus: line, address: 13, protocol: rtu, profile: zhaio44rm, options: { input: "4-20mA", output: "0-5V" } }
  d14: { bus: line, address: 14, protocol: rtu, profile: zhaio44rm, options: { input: "4-20mA", output: "0-10V" } }
  d15: { bus: line, address: 15, protocol: rtu, profile: zhaio44rm, options: { input: "4-20mA", output: "0-20mA" } }
  d16: { bus: line, address: 16, protocol: rtu, profile: zhaio44rm, options: { input: "4-20mA", output: "4-20mA" } }
map:
  - { unit: 1, at: holding.0, from: d1.address }
  - { unit: 1, at: holding.100, from: d1.ai }
  - { unit: 1, at: holding.200, from: d1.ai_float }
  - { unit: 1, at: holding.300, from: d1.ao }
  - { unit: 1, at: holding.400, from: d1.baud_code }
  - { unit: 1, at: holding.500, from: d1.firmware }
  - { unit: 1, at: holding.600, from: d1.model }
  - { unit: 1, at: holding.700, from: d1.name }
  - { unit: 1, at: holding.800, from: d1.parity }
  - { unit: 1, at: holding.900, from: d1.stop_bits }
  - { unit: 2, at: holding.100, from: d2.ai }
  - { unit: 2, at: holding.200, from: d2.ai_float }
  - { unit: 2, at: holding.300, from: d2.ao }
  - { unit: 3, at: holding.100, from: d3.ai }
  - { unit: 3, at: holding.200, from: d3.ai_float }
  - { unit: 3, at: holding.300, from: d3.ao }
  - { unit: 4, at: holding.100, from: d4.ai }
  - { unit: 4, at: holding.200, from: d4.ai_float }
  - { unit: 4, at: holding.300, from: d4.ao }
  - { unit: 5, at: holding.100, from: d5.ai }
  - { unit: 5, at: holding.200, from: d5.ai_float }
  - { unit: 5, at: holding.300, from: d5.ao }
  - { unit: 6, at: holding.100, from: d6.ai }
  - { unit: 6, at: holding.200, from: d6.ai_float }
  - { unit: 6, at: holding.300, from: d6.ao }
  - { unit: 7, at: holding.100, from: d7.ai }
  - { unit: 7, at: holding.200, from: d7.ai_float }
  - { unit: 7, at: holding.300, from: d7.ao }
  - { unit: 8, at: holding.100, from: d8.ai }
  - { unit: 8, at: holding.200, from: d8.ai_float }
  - { unit: 8, at: holding.300, from: d8.ao }
  - { unit: 9, at: holding.100, from: d9.ai }
  - { unit: 9, at: holding.200, from: d9.ai_float }
  - { unit: 9, at: holding.300, from: d9.ao }
  - { unit: 10, at: holding.100, from: d10.ai }
  - { unit: 10, at: holding.200, from: d10.ai_float }
  - { unit: 10, at: holding.300, from: d10.ao }
  - { unit: 11, at: holding.100, from: d11.ai }
  - { unit: 11, at: holding.200, from: d11.ai_float }
  - { unit: 11, at: holding.300, from: d11.ao }
  - { unit: 12, at: holding.100, from: d12.ai }
  - { unit: 12, at: holding.200, from: d12.ai_float }
  - { unit: 12, at: holding.300, from: d12.ao }
  - { unit: 13, at: holding.100, from: d13.ai }
  - { unit: 13, at: holding.200, from: d13.ai_float }
  - { unit: 13, at: holding.300, from: d13.ao }
  - { unit: 14, at: holding.100, from: d14.ai }
  - { unit: 14, at: holding.200, from: d14.ai_float }
  - { unit: 14, at: holding.300, from: d14.ao }
  - { unit: 15, at: holding.100, from: d15.ai }
  - { unit: 15, at: holding.200, from: d15.ai_float }
  - { unit: 15, at: holding.300, from: d15.ao }
  - { unit: 16, at: holding.100, from: d16.ai }
  - { unit: 16, at: holding.200, from: d16.ai_float }
  - { unit: 16, at: holding.300, from: d16.ao }
