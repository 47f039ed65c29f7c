buses:
  line: { port: /dev/ttyUSB0, baud: 115200 }
devices:
  d1: { bus: line, address: 1, protocol: rtu, profile: r-4008, options: { format: "sign-bit", range: "10V" } }
  d2: { bus: line, address: 2, protocol: rtu, profile: r-4008, options: { format: "sign-bit", range: "5V" } }
  d3: { bus: line, address: 3, protocol: rtu, profile: r-4008, options: { format: "sign-bit", range: "2.5V" } }
  d4: { bus: line, address: 4, protocol: rtu, profile: r-4008, options: { format: "sign-bit", range: "1V" } }
  d5: { bus: line, address: 5, protocol: rtu, profile: r-4008, options: { format: "sign-bit", range: "500mV" } }
  d6: { bus: line, address: 6, protocol: rtu, profile: r-4008, options: { format: "sign-bit", range: "150mV" } }
  d7: { bus: line, address: 7, protocol: rtu, profile: r-4008, options: { format: "sign-bit", range: "20mA" } }
  d8: { bus: line, address: 8, protocol: rtu, profile: r-4008, options: { format: "adc", range: "10V" } }
  d9: { bus: line, address: 9, protocol: rtu, profile: r-4008, options: { format: "adc", range: "5V" } }
  d10: { bus: line, address: 10, protocol: rtu, profile: r-4008, options: { format: "adc", range: "2.5V" } }
  d11: { bus: line, address: 11, protocol: rtu, profile: r-4008, options: { format: "adc", range: "1V" } }
  d12: { bus: line, address: 12, protocol: rtu, profile: r-4008, options: { format: "adc", range: "500mV" } }
  d13: { bus: line, address: 13, protocol: rtu, profile: r-4008, options: { format: "adc", range: "150mV" } }
  d14: { bus: line, address: 14, protocol: rtu, profile: r-4008, options: { format: "adc", range: "20mA" } }
  d15: { bus: line, address: 15, protocol: rtu, profile: r-4008, options: { format: "signed", range: "10V" } }
  d16: { bus: line, address: 16, protocol: rtu, profile: r-4008, options: { format: "signed", range: "5V" } }
  d17: { bus: line, address: 17, protocol: rtu, profile: r-4008, options: { format: "signed", range: "2.5V" } }
  d18: { bus: line, address: 18, protocol: rtu, profile: r-4008, options: { format: "signed", range: "1V" } }
  d19: { bus: line, address: 19, protocol: rtu, profile: r-4008, options: { format: "signed", range: "500mV" } }
  d20: { bus: line, address: 20, protocol: rtu, profile: r-4008, options: { format: "signed", range: "150mV" } }
  d21: { bus: line, address: 21, protocol: rtu, profile: r-4008, options: { format: "signed", range: "20mA" } }
  d22: { bus: line, address: 22, protocol: rtu, profile: r-4008, options: { format: "percent", range: "10V" } }
  d23: { bus: line, address: 23, protocol: rtu, profile: r-4008, options: { format: "percent", range: "5V" } }
  d24: { bus: line, address: 24, protocol: rtu, profile: r-4008, options: { format: "percent", range: "2.5V" } }
  d25: { bus: line, address: 25, protocol: rtu, profile: r-4008, options: { format: "percent", range: "1V" } }
  d26: { bus: line, address: 26, protocol: rtu, profile: r-4008, options: { format: "percent", range: "500mV" } }
  d27: { bus: line, address: 27, protocol: rtu, profile: r-4008, options: { format: "percent", range: "150mV" } }
  d28: { bus: line, address: 28, protocol: rtu, profile: r-4008, options: { format: "percent", range: "20mA" } }
  d29: { bus: line, address: 29, protocol: ascii, profile: r-4008, options: { format: "sign-bit", range: "10V" } }
  d30: { bus: line, address: 30, protocol: ascii, profile: r-4008, options: { format: "sign-bit", range: "5V" } }
  d31: { bus: line, address: 31, protocol: ascii, profile: r-4008, options: { format: "sign-bit", range: "2.5V" } }
  d32: { bus: line, address: 32, protocol: ascii, profile: r-4008, options: { format: "sign-bit", range: "1V" } }
  d33: { bus: line, address: 33, protocol: ascii, profile: r-4008, options: { format: "sign-bit", range: "500mV" } }
  d34: { bus: line, address: 34, protocol: ascii, profile: r-4008, options: { format: "sign-bit", range: "150mV" } }
  d35: { bus: line, address: 35, protocol: ascii, profile: r-4008, options: { format: "sign-bit", range: "20mA" } }
  d36: { bus: line, address: 36, protocol: ascii, profile: r-4008, options: { format: "adc", range: "10V" } }
  d37: { bus: line, address: 37, protocol: ascii, profile: r-4008, options: { format: "adc", range: "5V" } }
  d38: { bus: line, address: 38, protocol: ascii, profile: r-4008, options: { format: "adc", range: "2.5V" } }
  d39: { bus: line, address: 39, protocol: ascii, profile: r-4008, options: { format: "adc", range: "1V" } }
  d40: { bus: line, address: 40, protocol: ascii, profile: r-4008, options: { format: "adc", range: "500mV" } }
  d41: { bus: line, address: 41, protocol: ascii, profile: r-4008, options: { format: "adc", range: "150mV" } }
  d42: { bus: line, address: 42, protocol: ascii, profile: r-4008, options: { format: "adc", range: "20mA" } }
  d43: { bus: line, address: 43, protocol: ascii, profile: r-4008, options: { format: "signed", range: "10V" } }
  d44: { bus: line, address: 44, protocol: ascii, profile: r-4008, options: { format: "signed", range: "5V" } }
  d45: { bus: line, address: 45, protocol: ascii, profile: r-4008, options: { format: "signed", range: "2.5V" } }
  d46: { bus: line, address: 46, protocol: ascii, profile: r-4008, options: { format: "signed", range: "1V" } }
  d47: { bus: line, address: 47, protocol: ascii, profile: r-4008, options: { format: "signed", range: "500mV" } }
  d48: { bus: line, address: 48, protocol: ascii, profile: r-4008, options: { format: "signed", range: "150mV" } }
  d49: { bus: line, address: 49, protocol: ascii, profile: r-4008, options: { format: "signed", range: "20mA" } }
  d50: { bus: line, address: 50, protocol: ascii, profile: r-4008, options: { format: "percent", range: "10V" } }
  d51: { bus: line, address: 51, protocol: ascii, profile: r-4008, options: { format: "percent", range: "5V" } }
  d52: { bus: line, address: 52, protocol: ascii, profile: r-4008, options: { format: "percent", range: "2.5V" } }
  d53: { bus: line, address: 53, protocol: ascii, profile: r-4008, options: { format: "percent", range: "1V" } }
  d54: { bus: line, address: 54, protocol: ascii, profile: r-4008, options: { format: "percent", range: "500mV" } }
  d55: { bus: line, address: 55, protocol: ascii, profile: r-4008, options: { format: "percent", range: "150mV" } }
  d56: { bus: line, address: 56, protocol: ascii, profile: r-4008, options: { format: "percent", range: "20mA" } }
map:
  - { unit: 1, at: holding.0, from: d1.ai }
  - { unit: 2, at: holding.0, from: d2.ai }
  - { unit: 3, at: holding.0, from: d3.ai }
  - { unit: 4, at: holding.0, from: d4.ai }
  - { unit: 5, at: holding.0, from: d5.ai }
  - { unit: 6, at: holding.0, from: d6.ai }
  - { unit: 7, at: holding.0, from: d7.ai }
  - { unit: 8, at: holding.0, from: d8.ai }
  - { unit: 9, at: holding.0, from: d9.ai }
  - { unit: 10, at: holding.0, from: d10.ai }
  - { unit: 11, at: holding.0, from: d11.ai }
  - { unit: 12, at: holding.0, from: d12.ai }
  - { unit: 13, at: holding.0, from: d13.ai }
  - { unit: 14, at: holding.0, from: d14.ai }
  - { unit: 15, at: holding.0, from: d15.ai }
  - { unit: 16, at: holding.0, from: d16.ai }
  - { unit: 17, at: holding.0, from: d17.ai }
  - { unit: 18, at: holding.0, from: d18.ai }
  - { unit: 19, at: holding.0, from: d19.ai }
  - { unit: 20, at: holding.0, from: d20.ai }
  - { unit: 21, at: holding.0, from: d21.ai }
  - { unit: 22, at: holding.0, from: d22.ai }
  - { unit: 23, at: holding.0, from: d23.ai }
  - { unit: 24, at: holding.0, from: d24.ai }
  - { unit: 25, at: holding.0, from: d25.ai }
  - { unit: 26, at: holding.0, from: d26.ai }
  - { unit: 27, at: holding.0, from: d27.ai }
  - { unit: 28, at: holding.0, from: d28.ai }
  - { unit: 29, at: holding.0, from: d29.ai }
  - { unit: 30, at: holding.0, from: d30.ai }
  - { unit: 31, at: holding.0, from: d31.ai }
  - { unit: 32, at: holding.0, from: d32.ai }
  - { unit: 33, at: holding.0, from: d33.ai }
  - { unit: 34, at: holding.0, from: d34.ai }
  - { unit: 35, at: holding.0, from: d35.ai }
  - { unit: 36, at: holding.0, from: d36.ai }
  - { unit: 37, at: holding.0, from: d37.ai }
  - { unit: 38, at: holding.0, from: d38.ai }
  - { unit: 39, at: holding.0, from: d39.ai }
  - { unit: 40, at: holding.0, from: d40.ai }
  - { unit: 41, at: holding.0, from: d41.ai }
  - { unit: 42, at: holding.0, from: d42.ai }
  - { unit: 43, at: holding.0, from: d43.ai }
  - { unit: 44, at: holding.0, from: d44.ai }
  - { unit: 45, at: holding.0, from: d45.ai }
  - { unit: 46, at: holding.0, from: d46.ai }
  - { unit: 47, at: holding.0, from: d47.ai }
  - { unit: 48, at: holding.0, from: d48.ai }
  - { unit: 49, at: holding.0, from: d49.ai }
  - { unit: 50, at: holding.0, from: d50.ai }
  - { unit: 51, at: holding.0, from: d51.ai }
  - { unit: 52, at: holding.0, from: d52.ai }
  - { unit: 53, at: holding.0, from: d53.ai }
  - { unit: 54, at: holding.0, from: d54.ai }
  - { unit: 55, at: holding.0, from: d55.ai }
  - { unit: 56, at: holding.0, from: d56.ai }
