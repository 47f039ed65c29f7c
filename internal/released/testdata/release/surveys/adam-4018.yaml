buses:
  line: { port: /dev/ttyUSB0, baud: 115200 }
devices:
  d1: { bus: line, address: 1, protocol: adam, profile: adam-4018, options: {  } }
  d2: { bus: line, address: 2, protocol: adam, profile: adam-4018, options: { format: "engineering" } }
  d3: { bus: line, address: 3, protocol: adam, profile: adam-4018, options: { range: "15mV" } }
  d4: { bus: line, address: 4, protocol: adam, profile: adam-4018, options: { range: "50mV" } }
  d5: { bus: line, address: 5, protocol: adam, profile: adam-4018, options: { range: "100mV" } }
  d6: { bus: line, address: 6, protocol: adam, profile: adam-4018, options: { range: "500mV" } }
  d7: { bus: line, address: 7, protocol: adam, profile: adam-4018, options: { range: "1V" } }
  d8: { bus: line, address: 8, protocol: adam, profile: adam-4018, options: { range: "2.5V" } }
  d9: { bus: line, address: 9, protocol: adam, profile: adam-4018, options: { range: "20mA" } }
  d10: { bus: line, address: 10, protocol: adam, profile: adam-4018, options: { range: "4-20mA" } }
  d11: { bus: line, address: 11, protocol: adam, profile: adam-4018, options: { range: "J" } }
  d12: { bus: line, address: 12, protocol: adam, profile: adam-4018, options: { range: "K" } }
  d13: { bus: line, address: 13, protocol: adam, profile: adam-4018, options: { range: "T" } }
  d14: { bus: line, address: 14, protocol: adam, profile: adam-4018, options: { range: "E" } }
  d15: { bus: line, address: 15, protocol: adam, profile: adam-4018, options: { range: "R" } }
  d16: { bus: line, address: 16, protocol: adam, profile: adam-4018, options: { range: "S" } }
  d17: { bus: line, address: 17, protocol: adam, profile: adam-4018, options: { range: "B" } }
  d18: { bus: line, address: 18, protocol: adam, profile: adam-4018, options: { range: "00" } }
  d19: { bus: line, address: 19, protocol: adam, profile: adam-4018, options: { range: "01" } }
  d20: { bus: line, address: 20, protocol: adam, profile: adam-4018, options: { range: "02" } }
  d21: { bus: line, address: 21, protocol: adam, profile: adam-4018, options: { range: "03" } }
  d22: { bus: line, address: 22, protocol: adam, profile: adam-4018, options: { range: "04" } }
  d23: { bus: line, address: 23, protocol: adam, profile: adam-4018, options: { range: "05" } }
  d24: { bus: line, address: 24, protocol: adam, profile: adam-4018, options: { range: "06" } }
  d25: { bus: line, address: 25, protocol: adam, profile: adam-4018, options: { range: "07" } }
  d26: { bus: line, address: 26, protocol: adam, profile: adam-4018, options: { range: "0A" } }
  d27: { bus: line, address: 27, protocol: adam, profile: adam-4018, options: { range: "0B" } }
  d28: { bus: line, address: 28, protocol: adam, profile: adam-4018, options: { range: "0D" } }
  d29: { bus: line, address: 29, protocol: adam, profile: adam-4018, options: { range: "0E" } }
  d30: { bus: line, address: 30, protocol: adam, profile: adam-4018, options: { range: "0F" } }
  d31: { bus: line, address: 31, protocol: adam, profile: adam-4018, options: { range: "10" } }
  d32: { bus: line, address: 32, protocol: adam, profile: adam-4018, options: { range: "11" } }
  d33: { bus: line, address: 33, protocol: adam, profile: adam-4018, options: { range: "12" } }
  d34: { bus: line, address: 34, protocol: adam, profile: adam-4018, options: { range: "13" } }
  d35: { bus: line, address: 35, protocol: adam, profile: adam-4018, options: { range: "14" } }
  d36: { bus: line, address: 36, protocol: adam, profile: adam-4018, options: { format: "engineering", range: "15mV" } }
  d37: { bus: line, address: 37, protocol: adam, profile: adam-4018, options: { format: "engineering", range: "50mV" } }
  d38: { bus: line, address: 38, protocol: adam, profile: adam-4018, options: { format: "engineering", range: "100mV" } }
  d39: { bus: line, address: 39, protocol: adam, profile: adam-4018, options: { format: "engineering", range: "500mV" } }
  d40: { bus: line, address: 40, protocol: adam, profile: adam-4018, options: { format: "engineering", range: "1V" } }
  d41: { bus: line, address: 41, protocol: adam, profile: adam-4018, options: { format: "engineering", range: "2.5V" } }
  d42: { bus: line, address: 42, protocol: adam, profile: adam-4018, options: { format: "engineering", range: "20mA" } }
  d43: { bus: line, address: 43, protocol: adam, profile: adam-4018, options: { format: "engineering", range: "4-20mA" } }
  d44: { bus: line, address: 44, protocol: adam, profile: adam-4018, options: { format: "engineering", range: "J" } }
  d45: { bus: line, address: 45, protocol: adam, profile: adam-4018, options: { format: "engineering", range: "K" } }
  d46: { bus: line, address: 46, protocol: adam, profile: adam-4018, options: { format: "engineering", range: "T" } }
  d47: { bus: line, address: 47, protocol: adam, profile: adam-4018, options: { format: "engineering", range: "E" } }
  d48: { bus: line, address: 48, protocol: adam, profile: adam-4018, options: { format: "engineering", range: "R" } }
  d49: { bus: line, address: 49, protocol: adam, profile: adam-4018, options: { format: "engineering", range: "S" } }
  d50: { bus: line, address: 50, protocol: adam, profile: adam-4018, options: { format: "engineering", range: "B" } }
  d51: { bus: line, address: 51, protocol: adam, profile: adam-4018, options: { format: "engineering", range: "00" } }
  d52: { bus: line, address: 52, protocol: adam, profile: adam-4018, options: { format: "engineering", range: "01" } }
  d53: { bus: line, address: 53, protocol: adam, profile: adam-4018, options: { format: "engineering", range: "02" } }
  d54: { bus: line, address: 54, protocol: adam, profile: adam-4018, options: { format: "engineering", range: "03" } }
  d55: { bus: line, address: 55, protocol: adam, profile: adam-4018, options: { format: "engineering", range: "04" } }
  d56: { bus: line, address: 56, protocol: adam, profile: adam-4018, options: { format: "engineering", range: "05" } }
  d57: { bus: line, address: 57, protocol: adam, profile: adam-4018, options: { format: "engineering", range: "06" } }
  d58: { bus: line, address: 58, protocol: adam, profile: adam-4018, options: { format: "engineering", range: "07" } }
  d59: { bus: line, address: 59, protocol: adam, profile: adam-4018, options: { format: "engineering", range: "0A" } }
  d60: { bus: line, address: 60, protocol: adam, profile: adam-4018, options: { format: "engineering", range: "0B" } }
  d61: { bus: line, address: 61, protocol: adam, profile: adam-4018, options: { format: "engineering", range: "0D" } }
  d62: { bus: line, address: 62, protocol: adam, profile: adam-4018, options: { format: "engineering", range: "0E" } }
  d63: { bus: line, address: 63, protocol: adam, profile: adam-4018, options: { format: "engineering", range: "0F" } }
  d64: { bus: line, address: 64, protocol: adam, profile: adam-4018, options: { format: "engineering", range: "10" } }
  d65: { bus: line, address: 65, protocol: adam, profile: adam-4018, options: { format: "engineering", range: "11" } }
  d66: { bus: line, address: 66, protocol: adam, profile: adam-4018, options: { format: "engineering", range: "12" } }
  d67: { bus: line, address: 67, protocol: adam, profile: adam-4018, options: { format: "engineering", range: "13" } }
  d68: { bus: line, address: 68, protocol: adam, profile: adam-4018, options: { format: "engineering", range: "14" } }
  d69: { bus: line, address: 69, protocol: adam, profile: adam-4018, options: { format: "percent", range: "15mV" } }
  d70: { bus: line, address: 70, protocol: adam, profile: adam-4018, options: { format: "percent", range: "50mV" } }
  d71: { bus: line, address: 71, protocol: adam, profile: adam-4018, options: { format: "percent", range: "100mV" } }
  d72: { bus: line, address: 72, protocol: adam, profile: adam-4018, options: { format: "percent", range: "500mV" } }
  d73: { bus: line, address: 73, protocol: adam, profile: adam-4018, options: { format: "percent", range: "1V" } }
  d74: { bus: line, address: 74, protocol: adam, profile: adam-4018, options: { format: "percent", range: "2.5V" } }
  d75: { bus: line, address: 75, protocol: adam, profile: adam-4018, options: { format: "percent", range: "20mA" } }
  d76: { bus: line, address: 76, protocol: adam, profile: adam-4018, options: { format: "percent", range: "4-20mA" } }
  d77: { bus: line, address: 77, protocol: adam, profile: adam-4018, options: { format: "percent", range: "J" } }
  d78: { bus: line, address: 78, protocol: adam, profile: adam-4018, options: { format: "percent", range: "K" } }
  d79: { bus: line, address: 79, protocol: adam, profile: adam-4018, options: { format: "percent", range: "T" } }
  d80: { bus: line, address: 80, protocol: adam, profile: adam-4018, options: { format: "percent", range: "E" } }
  d81: { bus: line, address: 81, protocol: adam, profile: adam-4018, options: { format: "percent", range: "R" } }
  d82: { bus: line, address: 82, protocol: adam, profile: adam-4018, options: { format: "percent", range: "S" } }
  d83: { bus: line, address: 83, protocol: adam, profile: adam-4018, options: { format: "percent", range: "B" } }
  d84: { bus: line, address: 84, protocol: adam, profile: adam-4018, options: { format: "percent", range: "00" } }
  d85: { bus: line, address: 85, protocol: adam, profile: adam-4018, options: { format: "percent", range: "01" } }
  d86: { bus: line, address: 86, protocol: adam, profile: adam-4018, options: { format: "percent", range: "02" } }
  d87: { bus: line, address: 87, protocol: adam, profile: adam-4018, options: { format: "percent", range: "03" } }
  d88: { bus: line, address: 88, protocol: adam, profile: adam-4018, options: { format: "percent", range: "04" } }
  d89: { bus: line, address: 89, protocol: adam, profile: adam-4018, options: { format: "percent", range: "05" } }
  d90: { bus: line, address: 90, protocol: adam, profile: adam-4018, options: { format: "percent", range: "06" } }
  d91: { bus: line, address: 91, protocol: adam, profile: adam-4018, options: { format: "percent", range: "07" } }
  d92: { bus: line, address: 92, protocol: adam, profile: adam-4018, options: { format: "percent", range: "0A" } }
  d93: { bus: line, address: 93, protocol: adam, profile: adam-4018, options: { format: "percent", range: "0B" } }
  d94: { bus: line, address: 94, protocol: adam, profile: adam-4018, options: { format: "percent", range: "0D" } }
  d95: { bus: line, address: 95, protocol: adam, profile: adam-4018, options: { format: "percent", range: "0E" } }
  d96: { bus: line, address: 96, protocol: adam, profile: adam-4018, options: { format: "percent", range: "0F" } }
  d97: { bus: line, address: 97, protocol: adam, profile: adam-4018, options: { format: "percent", range: "10" } }
  d98: { bus: line, address: 98, protocol: adam, profile: adam-4018, options: { format: "percent", range: "11" } }
  d99: { bus: line, address: 99, protocol: adam, profile: adam-4018, options: { format: "percent", range: "12" } }
  d100: { bus: line, address: 100, protocol: adam, profile: adam-4018, options: { format: "percent", range: "13" } }
  d101: { bus: line, address: 101, protocol: adam, profile: adam-4018, options: { format: "percent", range: "14" } }
  d102: { bus: line, address: 102, protocol: adam, profile: adam-4018, options: { format: "hex", range: "15mV" } }
  d103: { bus: line, address: 103, protocol: adam, profile: adam-4018, options: { format: "hex", range: "50mV" } }
  d104: { bus: line, address: 104, protocol: adam, profile: adam-4018, options: { format: "hex", range: "100mV" } }
  d105: { bus: line, address: 105, protocol: adam, profile: adam-4018, options: { format: "hex", range: "500mV" } }
  d106: { bus: line, address: 106, protocol: adam, profile: adam-4018, options: { format: "hex", range: "1V" } }
  d107: { bus: line, address: 107, protocol: adam, profile: adam-4018, options: { format: "hex", range: "2.5V" } }
  d108: { bus: line, address: 108, protocol: adam, profile: adam-4018, options: { format: "hex", range: "20mA" } }
  d109: { bus: line, address: 109, protocol: adam, profile: adam-4018, options: { format: "hex", range: "4-20mA" } }
  d110: { bus: line, address: 110, protocol: adam, profile: adam-4018, options: { format: "hex", range: "J" } }
  d111: { bus: line, address: 111, protocol: adam, profile: adam-4018, options: { format: "hex", range: "K" } }
  d112: { bus: line, address: 112, protocol: adam, profile: adam-4018, options: { format: "hex", range: "T" } }
  d113: { bus: line, address: 113, protocol: adam, profile: adam-4018, options: { format: "hex", range: "E" } }
  d114: { bus: line, address: 114, protocol: adam, profile: adam-4018, options: { format: "hex", range: "R" } }
  d115: { bus: line, address: 115, protocol: adam, profile: adam-4018, options: { format: "hex", range: "S" } }
  d116: { bus: line, address: 116, protocol: adam, profile: adam-4018, options: { format: "hex", range: "B" } }
  d117: { bus: line, address: 117, protocol: adam, profile: adam-4018, options: { format: "hex", range: "00" } }
  d118: { bus: line, address: 118, protocol: adam, profile: adam-4018, options: { format: "hex", range: "01" } }
  d119: { bus: line, address: 119, protocol: adam, profile: adam-4018, options: { format: "hex", range: "02" } }
  d120: { bus: line, address: 120, protocol: adam, profile: adam-4018, options: { format: "hex", range: "03" } }
  d121: { bus: line, address: 121, protocol: adam, profile: adam-4018, options: { format: "hex", range: "04" } }
  d122: { bus: line, address: 122, protocol: adam, profile: adam-4018, options: { format: "hex", range: "05" } }
  d123: { bus: line, address: 123, protocol: adam, profile: adam-4018, options: { format: "hex", range: "06" } }
  d124: { bus: line, address: 124, protocol: adam, profile: adam-4018, options: { format: "hex", range: "07" } }
  d125: { bus: line, address: 125, protocol: adam, profile: adam-4018, options: { format: "hex", range: "0A" } }
  d126: { bus: line, address: 126, protocol: adam, profile: adam-4018, options: { format: "hex", range: "0B" } }
  d127: { bus: line, address: 127, protocol: adam, profile: adam-4018, options: { format: "hex", range: "0D" } }
  d128: { bus: line, address: 128, protocol: adam, profile: adam-4018, options: { format: "hex", range: "0E" } }
  d129: { bus: line, address: 129, protocol: adam, profile: adam-4018, options: { format: "hex", range: "0F" } }
  d130: { bus: line, address: 130, protocol: adam, profile: adam-4018, options: { format: "hex", range: "10" } }
  d131: { bus: line, address: 131, protocol: adam, profile: adam-4018, options: { format: "hex", range: "11" } }
  d132: { bus: line, address: 132, protocol: adam, profile: adam-4018, options: { format: "hex", range: "12" } }
  d133: { bus: line, address: 133, protocol: adam, profile: adam-4018, options: { format: "hex", range: "13" } }
  d134: { bus: line, address: 134, protocol: adam, profile: adam-4018, options: { format: "hex", range: "14" } }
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
  - { unit: 99, at: holding.0, from: d99.ai }
  - { unit: 100, at: holding.0, from: d100.ai }
  - { unit: 101, at: holding.0, from: d101.ai }
  - { unit: 102, at: holding.0, from: d102.ai }
  - { unit: 103, at: holding.0, from: d103.ai }
  - { unit: 104, at: holding.0, from: d104.ai }
  - { unit: 105, at: holding.0, from: d105.ai }
  - { unit: 106, at: holding.0, from: d106.ai }
  - { unit: 107, at: holding.0, from: d107.ai }
  - { unit: 108, at: holding.0, from: d108.ai }
  - { unit: 109, at: holding.0, from: d109.ai }
  - { unit: 110, at: holding.0, from: d110.ai }
  - { unit: 111, at: holding.0, from: d111.ai }
  - { unit: 112, at: holding.0, from: d112.ai }
  - { unit: 113, at: holding.0, from: d113.ai }
  - { unit: 114, at: holding.0, from: d114.ai }
  - { unit: 115, at: holding.0, from: d115.ai }
  - { unit: 116, at: holding.0, from: d116.ai }
  - { unit: 117, at: holding.0, from: d117.ai }
  - { unit: 118, at: holding.0, from: d118.ai }
  - { unit: 119, at: holding.0, from: d119.ai }
  - { unit: 120, at: holding.0, from: d120.ai }
  - { unit: 121, at: holding.0, from: d121.ai }
  - { unit: 122, at: holding.0, from: d122.ai }
  - { unit: 123, at: holding.0, from: d123.ai }
  - { unit: 124, at: holding.0, from: d124.ai }
  - { unit: 125, at: holding.0, from: d125.ai }
  - { unit: 126, at: holding.0, from: d126.ai }
  - { unit: 127, at: holding.0, from: d127.ai }
  - { unit: 128, at: holding.0, from: d128.ai }
  - { unit: 129, at: holding.0, from: d129.ai }
  - { unit: 130, at: holding.0, from: d130.ai }
  - { unit: 131, at: holding.0, from: d131.ai }
  - { unit: 132, at: holding.0, from: d132.ai }
  - { unit: 133, at: holding.0, from: d133.ai }
  - { unit: 134, at: holding.0, from: d134.ai }
