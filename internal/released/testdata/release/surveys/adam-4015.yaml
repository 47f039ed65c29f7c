buses:
  line: { port: /dev/ttyUSB0, baud: 115200 }
devices:
  d1: { bus: line, address: 1, protocol: adam, profile: adam-4015, options: {  } }
  d2: { bus: line, address: 2, protocol: adam, profile: adam-4015, options: { format: "engineering" } }
  d3: { bus: line, address: 3, protocol: adam, profile: adam-4015, options: { range: "0..100" } }
  d4: { bus: line, address: 4, protocol: adam, profile: adam-4015, options: { range: "0..200" } }
  d5: { bus: line, address: 5, protocol: adam, profile: adam-4015, options: { range: "0..400" } }
  d6: { bus: line, address: 6, protocol: adam, profile: adam-4015, options: { range: "-30..120" } }
  d7: { bus: line, address: 7, protocol: adam, profile: adam-4015, options: { range: "-40..160" } }
  d8: { bus: line, address: 8, protocol: adam, profile: adam-4015, options: { range: "-50..150" } }
  d9: { bus: line, address: 9, protocol: adam, profile: adam-4015, options: { range: "-50..200" } }
  d10: { bus: line, address: 10, protocol: adam, profile: adam-4015, options: { range: "-80..100" } }
  d11: { bus: line, address: 11, protocol: adam, profile: adam-4015, options: { range: "-200..200" } }
  d12: { bus: line, address: 12, protocol: adam, profile: adam-4015, options: { range: "20" } }
  d13: { bus: line, address: 13, protocol: adam, profile: adam-4015, options: { range: "21" } }
  d14: { bus: line, address: 14, protocol: adam, profile: adam-4015, options: { range: "22" } }
  d15: { bus: line, address: 15, protocol: adam, profile: adam-4015, options: { range: "23" } }
  d16: { bus: line, address: 16, protocol: adam, profile: adam-4015, options: { range: "24" } }
  d17: { bus: line, address: 17, protocol: adam, profile: adam-4015, options: { range: "25" } }
  d18: { bus: line, address: 18, protocol: adam, profile: adam-4015, options: { range: "26" } }
  d19: { bus: line, address: 19, protocol: adam, profile: adam-4015, options: { range: "27" } }
  d20: { bus: line, address: 20, protocol: adam, profile: adam-4015, options: { range: "28" } }
  d21: { bus: line, address: 21, protocol: adam, profile: adam-4015, options: { range: "29" } }
  d22: { bus: line, address: 22, protocol: adam, profile: adam-4015, options: { range: "2A" } }
  d23: { bus: line, address: 23, protocol: adam, profile: adam-4015, options: { range: "2B" } }
  d24: { bus: line, address: 24, protocol: adam, profile: adam-4015, options: { range: "2C" } }
  d25: { bus: line, address: 25, protocol: adam, profile: adam-4015, options: { range: "2D" } }
  d26: { bus: line, address: 26, protocol: adam, profile: adam-4015, options: { range: "33" } }
  d27: { bus: line, address: 27, protocol: adam, profile: adam-4015, options: { format: "engineering", range: "0..100" } }
  d28: { bus: line, address: 28, protocol: adam, profile: adam-4015, options: { format: "engineering", range: "0..200" } }
  d29: { bus: line, address: 29, protocol: adam, profile: adam-4015, options: { format: "engineering", range: "0..400" } }
  d30: { bus: line, address: 30, protocol: adam, profile: adam-4015, options: { format: "engineering", range: "-30..120" } }
  d31: { bus: line, address: 31, protocol: adam, profile: adam-4015, options: { format: "engineering", range: "-40..160" } }
  d32: { bus: line, address: 32, protocol: adam, profile: adam-4015, options: { format: "engineering", range: "-50..150" } }
  d33: { bus: line, address: 33, protocol: adam, profile: adam-4015, options: { format: "engineering", range: "-50..200" } }
  d34: { bus: line, address: 34, protocol: adam, profile: adam-4015, options: { format: "engineering", range: "-80..100" } }
  d35: { bus: line, address: 35, protocol: adam, profile: adam-4015, options: { format: "engineering", range: "-200..200" } }
  d36: { bus: line, address: 36, protocol: adam, profile: adam-4015, options: { format: "engineering", range: "20" } }
  d37: { bus: line, address: 37, protocol: adam, profile: adam-4015, options: { format: "engineering", range: "21" } }
  d38: { bus: line, address: 38, protocol: adam, profile: adam-4015, options: { format: "engineering", range: "22" } }
  d39: { bus: line, address: 39, protocol: adam, profile: adam-4015, options: { format: "engineering", range: "23" } }
  d40: { bus: line, address: 40, protocol: adam, profile: adam-4015, options: { format: "engineering", range: "24" } }
  d41: { bus: line, address: 41, protocol: adam, profile: adam-4015, options: { format: "engineering", range: "25" } }
  d42: { bus: line, address: 42, protocol: adam, profile: adam-4015, options: { format: "engineering", range: "26" } }
  d43: { bus: line, address: 43, protocol: adam, profile: adam-4015, options: { format: "engineering", range: "27" } }
  d44: { bus: line, address: 44, protocol: adam, profile: adam-4015, options: { format: "engineering", range: "28" } }
  d45: { bus: line, address: 45, protocol: adam, profile: adam-4015, options: { format: "engineering", range: "29" } }
  d46: { bus: line, address: 46, protocol: adam, profile: adam-4015, options: { format: "engineering", range: "2A" } }
  d47: { bus: line, address: 47, protocol: adam, profile: adam-4015, options: { format: "engineering", range: "2B" } }
  d48: { bus: line, address: 48, protocol: adam, profile: adam-4015, options: { format: "engineering", range: "2C" } }
  d49: { bus: line, address: 49, protocol: adam, profile: adam-4015, options: { format: "engineering", range: "2D" } }
  d50: { bus: line, address: 50, protocol: adam, profile: adam-4015, options: { format: "engineering", range: "33" } }
  d51: { bus: line, address: 51, protocol: adam, profile: adam-4015, options: { format: "percent", range: "0..100" } }
  d52: { bus: line, address: 52, protocol: adam, profile: adam-4015, options: { format: "percent", range: "0..200" } }
  d53: { bus: line, address: 53, protocol: adam, profile: adam-4015, options: { format: "percent", range: "0..400" } }
  d54: { bus: line, address: 54, protocol: adam, profile: adam-4015, options: { format: "percent", range: "-30..120" } }
  d55: { bus: line, address: 55, protocol: adam, profile: adam-4015, options: { format: "percent", range: "-40..160" } }
  d56: { bus: line, address: 56, protocol: adam, profile: adam-4015, options: { format: "percent", range: "-50..150" } }
  d57: { bus: line, address: 57, protocol: adam, profile: adam-4015, options: { format: "percent", range: "-50..200" } }
  d58: { bus: line, address: 58, protocol: adam, profile: adam-4015, options: { format: "percent", range: "-80..100" } }
  d59: { bus: line, address: 59, protocol: adam, profile: adam-4015, options: { format: "percent", range: "-200..200" } }
  d60: { bus: line, address: 60, protocol: adam, profile: adam-4015, options: { format: "percent", range: "20" } }
  d61: { bus: line, address: 61, protocol: adam, profile: adam-4015, options: { format: "percent", range: "21" } }
  d62: { bus: line, address: 62, protocol: adam, profile: adam-4015, options: { format: "percent", range: "22" } }
  d63: { bus: line, address: 63, protocol: adam, profile: adam-4015, options: { format: "percent", range: "23" } }
  d64: { bus: line, address: 64, protocol: adam, profile: adam-4015, options: { format: "percent", range: "24" } }
  d65: { bus: line, address: 65, protocol: adam, profile: adam-4015, options: { format: "percent", range: "25" } }
  d66: { bus: line, address: 66, protocol: adam, profile: adam-4015, options: { format: "percent", range: "26" } }
  d67: { bus: line, address: 67, protocol: adam, profile: adam-4015, options: { format: "percent", range: "27" } }
  d68: { bus: line, address: 68, protocol: adam, profile: adam-4015, options: { format: "percent", range: "28" } }
  d69: { bus: line, address: 69, protocol: adam, profile: adam-4015, options: { format: "percent", range: "29" } }
  d70: { bus: line, address: 70, protocol: adam, profile: adam-4015, options: { format: "percent", range: "2A" } }
  d71: { bus: line, address: 71, protocol: adam, profile: adam-4015, options: { format: "percent", range: "2B" } }
  d72: { bus: line, address: 72, protocol: adam, profile: adam-4015, options: { format: "percent", range: "2C" } }
  d73: { bus: line, address: 73, protocol: adam, profile: adam-4015, options: { format: "percent", range: "2D" } }
  d74: { bus: line, address: 74, protocol: adam, profile: adam-4015, options: { format: "percent", range: "33" } }
  d75: { bus: line, address: 75, protocol: adam, profile: adam-4015, options: { format: "hex", range: "0..100" } }
  d76: { bus: line, address: 76, protocol: adam, profile: adam-4015, options: { format: "hex", range: "0..200" } }
  d77: { bus: line, address: 77, protocol: adam, profile: adam-4015, options: { format: "hex", range: "0..400" } }
  d78: { bus: line, address: 78, protocol: adam, profile: adam-4015, options: { format: "hex", range: "-30..120" } }
  d79: { bus: line, address: 79, protocol: adam, profile: adam-4015, options: { format: "hex", range: "-40..160" } }
  d80: { bus: line, address: 80, protocol: adam, profile: adam-4015, options: { format: "hex", range: "-50..150" } }
  d81: { bus: line, address: 81, protocol: adam, profile: adam-4015, options: { format: "hex", range: "-50..200" } }
  d82: { bus: line, address: 82, protocol: adam, profile: adam-4015, options: { format: "hex", range: "-80..100" } }
  d83: { bus: line, address: 83, protocol: adam, profile: adam-4015, options: { format: "hex", range: "-200..200" } }
  d84: { bus: line, address: 84, protocol: adam, profile: adam-4015, options: { format: "hex", range: "20" } }
  d85: { bus: line, address: 85, protocol: adam, profile: adam-4015, options: { format: "hex", range: "21" } }
  d86: { bus: line, address: 86, protocol: adam, profile: adam-4015, options: { format: "hex", range: "22" } }
  d87: { bus: line, address: 87, protocol: adam, profile: adam-4015, options: { format: "hex", range: "23" } }
  d88: { bus: line, address: 88, protocol: adam, profile: adam-4015, options: { format: "hex", range: "24" } }
  d89: { bus: line, address: 89, protocol: adam, profile: adam-4015, options: { format: "hex", range: "25" } }
  d90: { bus: line, address: 90, protocol: adam, profile: adam-4015, options: { format: "hex", range: "26" } }
  d91: { bus: line, address: 91, protocol: adam, profile: adam-4015, options: { format: "hex", range: "27" } }
  d92: { bus: line, address: 92, protocol: adam, profile: adam-4015, options: { format: "hex", range: "28" } }
  d93: { bus: line, address: 93, protocol: adam, profile: adam-4015, options: { format: "hex", range: "29" } }
  d94: { bus: line, address: 94, protocol: adam, profile: adam-4015, options: { format: "hex", range: "2A" } }
  d95: { bus: line, address: 95, protocol: adam, profile: adam-4015, options: { format: "hex", range: "2B" } }
  d96: { bus: line, address: 96, protocol: adam, profile: adam-4015, options: { format: "hex", range: "2C" } }
  d97: { bus: line, address: 97, protocol: adam, profile: adam-4015, options: { format: "hex", range: "2D" } }
  d98: { bus: line, address: 98, protocol: adam, profile: adam-4015, options: { format: "hex", range: "33" } }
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
  - { unit: 71, at: holding.0, from: d71.ai }
  - { unit: 72, at: holding.0, from: d72.ai }
  - { unit: 73, at: holding.0, from: d73.ai }
  - { unit: 74, at: holding.0, from: d74.ai }
  - { unit: 75, at: holding.0, from: d75.ai }
  - { unit: 76, at: holding.0, from: d76.ai }
  - { unit: 77, at: holding.0, from: d77.ai }
  - { unit: 78, at: holding.0, from: d78.ai }
  - { unit: 79, at: holding.0, from: d79.ai }
  - { unit: 80, at: holding.0, from: d80.ai }
  - { unit: 81, at: holding.0, from: d81.ai }
  - { unit: 82, at: holding.0, from: d82.ai }
  - { unit: 83, at: holding.0, from: d83.ai }
  - { unit: 84, at: holding.0, from: d84.ai }
  - { unit: 85, at: holding.0, from: d85.ai }
  - { unit: 86, at: holding.0, from: d86.ai }
  - { unit: 87, at: holding.0, from: d87.ai }
  - { unit: 88, at: holding.0, from: d88.ai }
  - { unit: 89, at: holding.0, from: d89.ai }
  - { unit: 90, at: holding.0, from: d90.ai }
  - { unit: 91, at: holding.0, from: d91.ai }
  - { unit: 92, at: holding.0, from: d92.ai }
  - { unit: 93, at: holding.0, from: d93.ai }
  - { unit: 94, at: holding.0, from: d94.ai }
  - { unit: 95, at: holding.0, from: d95.ai }
  - { unit: 96, at: holding.0, from: d96.ai }
  - { unit: 97, at: holding.0, from: d97.ai }
  - { unit: 98, at: holding.0, from: d98.ai }
