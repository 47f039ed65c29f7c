buses:
  line: { port: /dev/ttyUSB0, baud: 115200 }
devices:
  d1: { bus: line, address: 1, protocol: adam, profile: adam-4021, options: { range: "0-20mA" } }
  d2: { bus: line, address: 2, protocol: adam, profile: adam-4021, options: { range: "4-20mA" } }
  d3: { bus: line, address: 3, protocol: adam, profile: adam-4021, options: { range: "0-10V" } }
  d4: { bus: line, address: 4, protocol: adam, profile: adam-4021, options: { range: "30" } }
  d5: { bus: line, address: 5, protocol: adam, profile: adam-4021, options: { range: "31" } }
  d6: { bus: line, address: 6, protocol: adam, profile: adam-4021, options: { range: "32" } }
  d7: { bus: line, address: 7, protocol: adam, profile: adam-4021, options: { format: "engineering", range: "0-20mA" } }
  d8: { bus: line, address: 8, protocol: adam, profile: adam-4021, options: { format: "engineering", range: "4-20mA" } }
  d9: { bus: line, address: 9, protocol: adam, profile: adam-4021, options: { format: "engineering", range: "0-10V" } }
  d10: { bus: line, address: 10, protocol: adam, profile: adam-4021, options: { format: "engineering", range: "30" } }
  d11: { bus: line, address: 11, protocol: adam, profile: adam-4021, options: { format: "engineering", range: "31" } }
  d12: { bus: line, address: 12, protocol: adam, profile: adam-4021, options: { format: "engineering", range: "32" } }
  d13: { bus: line, address: 13, protocol: adam, profile: adam-4021, options: { format: "percent", range: "0-20mA" } }
  d14: { bus: line, address: 14, protocol: adam, profile: adam-4021, options: { format: "percent", range: "4-20mA" } }
  d15: { bus: line, address: 15, protocol: adam, profile: adam-4021, options: { format: "percent", range: "0-10V" } }
  d16: { bus: line, address: 16, protocol: adam, profile: adam-4021, options: { format: "percent", range: "30" } }
  d17: { bus: line, address: 17, protocol: adam, profile: adam-4021, options: { format: "percent", range: "31" } }
  d18: { bus: line, address: 18, protocol: adam, profile: adam-4021, options: { format: "percent", range: "32" } }
  d19: { bus: line, address: 19, protocol: adam, profile: adam-4021, options: { format: "hex", range: "0-20mA" } }
  d20: { bus: line, address: 20, protocol: adam, profile: adam-4021, options: { format: "hex", range: "4-20mA" } }
  d21: { bus: line, address: 21, protocol: adam, profile: adam-4021, options: { format: "hex", range: "0-10V" } }
  d22: { bus: line, address: 22, protocol: adam, profile: adam-4021, options: { format: "hex", range: "30" } }
  d23: { bus: line, address: 23, protocol: adam, profile: adam-4021, options: { format: "hex", range: "31" } }
  d24: { bus: line, address: 24, protocol: adam, profile: adam-4021, options: { format: "hex", range: "32" } }
map:
  - { unit: 1, at: holding.0, from: d1.ao }
  - { unit: 2, at: holding.0, from: d2.ao }
  - { unit: 3, at: holding.0, from: d3.ao }
  - { unit: 4, at: holding.0, from: d4.ao }
  - { unit: 5, at: holding.0, from: d5.ao }
  - { unit: 6, at: holding.0, from: d6.ao }
  - { unit: 7, at: holding.0, from: d7.ao }
  - { unit: 8, at: holding.0, from: d8.ao }
  - { unit: 9, at: holding.0, from: d9.ao }
  - { unit: 10, at: holding.0, from: d10.ao }
  - { unit: 11, at: holding.0, from: d11.ao }
  - { unit: 12, at: holding.0, from: d12.ao }
  - { unit: 13, at: holding.0, from: d13.ao }
  - { unit: 14, at: holding.0, from: d14.ao }
  - { unit: 15, at: holding.0, from: d15.ao }
  - { unit: 16, at: holding.0, from: d16.ao }
  - { unit: 17, at: holding.0, from: d17.ao }
  - { unit: 18, at: holding.0, from: d18.ao }
  - { unit: 19, at: holding.0, from: d19.ao }
  - { unit: 20, at: holding.0, from: d20.ao }
  - { unit: 21, at: holding.0, from: d21.ao }
  - { unit: 22, at: holding.0, from: d22.ao }
  - { unit: 23, at: holding.0, from: d23.ao }
  - { unit: 24, at: holding.0, from: d24.ao }
