buses:
  line: { port: /dev/ttyUSB0, baud: 115200 }
devices:
  d1: { bus: line, address: 1, protocol: adam, profile: adam-4017, options: {  } }
  d2: { bus: line, address: 2, protocol: adam, profile: adam-4017, options: { format: "engineering" } }
  d3: { bus: line, address: 3, protocol: adam, profile: adam-4017, options: { range: "10V" } }
  d4: { bus: line, address: 4, protocol: adam, profile: adam-4017, options: { range: "5V" } }
  d5: { bus: line, address: 5, protocol: adam, profile: adam-4017, options: { range: "1V" } }
  d6: { bus: line, address: 6, protocol: adam, profile: adam-4017, options: { range: "500mV" } }
  d7: { bus: line, address: 7, protocol: adam, profile: adam-4017, options: { range: "150mV" } }
  d8: { bus: line, address: 8, protocol: adam, profile: adam-4017, options: { range: "20mA" } }
  d9: { bus: line, address: 9, protocol: adam, profile: adam-4017, options: { range: "4-20mA" } }
  d10: { bus: line, address: 10, protocol: adam, profile: adam-4017, options: { range: "03" } }
  d11: { bus: line, address: 11, protocol: adam, profile: adam-4017, options: { range: "04" } }
  d12: { bus: line, address: 12, protocol: adam, profile: adam-4017, options: { range: "06" } }
  d13: { bus: line, address: 13, protocol: adam, profile: adam-4017, options: { range: "07" } }
  d14: { bus: line, address: 14, protocol: adam, profile: adam-4017, options: { range: "08" } }
  d15: { bus: line, address: 15, protocol: adam, profile: adam-4017, options: { range: "09" } }
  d16: { bus: line, address: 16, protocol: adam, profile: adam-4017, options: { range: "0A" } }
  d17: { bus: line, address: 17, protocol: adam, profile: adam-4017, options: { range: "0B" } }
  d18: { bus: line, address: 18, protocol: adam, profile: adam-4017, options: { range: "0C" } }
  d19: { bus: line, address: 19, protocol: adam, profile: adam-4017, options: { range: "0D" } }
  d20: { bus: line, address: 20, protocol: adam, profile: adam-4017, options: { format: "engineering", range: "10V" } }
  d21: { bus: line, address: 21, protocol: adam, profile: adam-4017, options: { format: "engineering", range: "5V" } }
  d22: { bus: line, address: 22, protocol: adam, profile: adam-4017, options: { format: "engineering", range: "1V" } }
  d23: { bus: line, address: 23, protocol: adam, profile: adam-4017, options: { format: "engineering", range: "500mV" } }
  d24: { bus: line, address: 24, protocol: adam, profile: adam-4017, options: { format: "engineering", range: "150mV" } }
  d25: { bus: line, address: 25, protocol: adam, profile: adam-4017, options: { format: "engineering", range: "20mA" } }
  d26: { bus: line, address: 26, protocol: adam, profile: adam-4017, options: { format: "engineering", range: "4-20mA" } }
  d27: { bus: line, address: 27, protocol: adam, profile: adam-4017, options: { format: "engineering", range: "03" } }
  d28: { bus: line, address: 28, protocol: adam, profile: adam-4017, options: { format: "engineering", range: "04" } }
  d29: { bus: line, address: 29, protocol: adam, profile: adam-4017, options: { format: "engineering", range: "06" } }
  d30: { bus: line, address: 30, protocol: adam, profile: adam-4017, options: { format: "engineering", range: "07" } }
  d31: { bus: line, address: 31, protocol: adam, profile: adam-4017, options: { format: "engineering", range: "08" } }
  d32: { bus: line, address: 32, protocol: adam, profile: adam-4017, options: { format: "engineering", range: "09" } }
  d33: { bus: line, address: 33, protocol: adam, profile: adam-4017, options: { format: "engineering", range: "0A" } }
  d34: { bus: line, address: 34, protocol: adam, profile: adam-4017, options: { format: "engineering", range: "0B" } }
  d35: { bus: line, address: 35, protocol: adam, profile: adam-4017, options: { format: "engineering", range: "0C" } }
  d36: { bus: line, address: 36, protocol: adam, profile: adam-4017, options: { format: "engineering", range: "0D" } }
  d37: { bus: line, address: 37, protocol: adam, profile: adam-4017, options: { format: "percent", range: "10V" } }
  d38: { bus: line, address: 38, protocol: adam, profile: adam-4017, options: { format: "percent", range: "5V" } }
  d39: { bus: line, address: 39, protocol: adam, profile: adam-4017, options: { format: "percent", range: "1V" } }
  d40: { bus: line, address: 40, protocol: adam, profile: adam-4017, options: { format: "percent", range: "500mV" } }
  d41: { bus: line, address: 41, protocol: adam, profile: adam-4017, options: { format: "percent", range: "150mV" } }
  d42: { bus: line, address: 42, protocol: adam, profile: adam-4017, options: { format: "percent", range: "20mA" } }
  d43: { bus: line, address: 43, protocol: adam, profile: adam-4017, options: { format: "percent", range: "4-20mA" } }
  d44: { bus: line, address: 44, protocol: adam, profile: adam-4017, options: { format: "percent", range: "03" } }
  d45: { bus: line, address: 45, protocol: adam, profile: adam-4017, options: { format: "percent", range: "04" } }
  d46: { bus: line, address: 46, protocol: adam, profile: adam-4017, options: { format: "percent", range: "06" } }
  d47: { bus: line, address: 47, protocol: adam, profile: adam-4017, options: { format: "percent", range: "07" } }
  d48: { bus: line, address: 48, protocol: adam, profile: adam-4017, options: { format: "percent", range: "08" } }
  d49: { bus: line, address: 49, protocol: adam, profile: adam-4017, options: { format: "percent", range: "09" } }
  d50: { bus: line, address: 50, protocol: adam, profile: adam-4017, options: { format: "percent", range: "0A" } }
  d51: { bus: line, address: 51, protocol: adam, profile: adam-4017, options: { format: "percent", range: "0B" } }
  d52: { bus: line, address: 52, protocol: adam, profile: adam-4017, options: { format: "percent", range: "0C" } }
  d53: { bus: line, address: 53, protocol: adam, profile: adam-4017, options: { format: "percent", range: "0D" } }
  d54: { bus: line, address: 54, protocol: adam, profile: adam-4017, options: { format: "hex", range: "10V" } }
  d55: { bus: line, address: 55, protocol: adam, profile: adam-4017, options: { format: "hex", range: "5V" } }
  d56: { bus: line, address: 56, protocol: adam, profile: adam-4017, options: { format: "hex", range: "1V" } }
  d57: { bus: line, address: 57, protocol: adam, profile: adam-4017, options: { format: "hex", range: "500mV" } }
  d58: { bus: line, address: 58, protocol: adam, profile: adam-4017, options: { format: "hex", range: "150mV" } }
  d59: { bus: line, address: 59, protocol: adam, profile: adam-4017, options: { format: "hex", range: "20mA" } }
  d60: { bus: line, address: 60, protocol: adam, profile: adam-4017, options: { format: "hex", range: "4-20mA" } }
  d61: { bus: line, address: 61, protocol: adam, profile: adam-4017, options: { format: "hex", range: "03" } }
  d62: { bus: line, address: 62, protocol: adam, profile: adam-4017, options: { format: "hex", range: "04" } }
  d63: { bus: line, address: 63, protocol: adam, profile: adam-4017, options: { format: "hex", range: "06" } }
  d64: { bus: line, address: 64, protocol: adam, profile: adam-4017, options: { format: "hex", range: "07" } }
  d65: { bus: line, address: 65, protocol: adam, profile: adam-4017, options: { format: "hex", range: "08" } }
  d66: { bus: line, address: 66, protocol: adam, profile: adam-4017, options: { format: "hex", range: "09" } }
  d67: { bus: line, address: 67, protocol: adam, profile: adam-4017, options: { format: "hex", range: "0A" } }
  d68: { bus: line, address: 68, protocol: adam, profile: adam-4017, options: { format: "hex", range: "0B" } }
  d69: { bus: line, address: 69, protocol: adam, profile: adam-4017, options: { format: "hex", range: "0C" } }
  d70: { bus: line, address: 70, protocol: adam, profile: adam-4017, options: { format: "hex", range: "0D" } }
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
  - { unit: 57, at: holding.0, from: d57.ai }
  - { unit: 58, at: holding.0, from: d58.ai }
  - { unit: 59, at: holding.0, from: d59.ai }
  - { unit: 60, at: holding.0, from: d60.ai }
  - { unit: 61, at: holding.0, from: d61.ai }
  - { unit: 62, at: holding.0, from: d62.ai }
  - { unit: 63, at: holding.0, from: d63.ai }
  - { unit: 64, at: holding.0, from: d64.ai }
  - { unit: 65, at: holding.0, from: d65.ai }
  - { unit: 66, at: holding.0, from: d66.ai }
  - { unit: 67, at: holding.0, from: d67.ai }
  - { unit: 68, at: holding.0, from: d68.ai }
  - { unit: 69, at: holding.0, from: d69.ai }
  - { unit: 70, at: holding.0, from: d70.ai }
