buses:
  line: { port: /dev/ttyUSB0, baud: 115200 }
devices:
  d1: { bus: line, address: 1, protocol: adam, profile: adam-4024, options: { range: "0-20mA" } }
  d2: { bus: line, address: 2, protocol: adam, profile: adam-4024, options: { range: "4-20mA" } }
  d3: { bus: line, address: 3, protocol: adam, profile: adam-4024, options: { range: "10V" } }
  d4: { bus: line, address: 4, protocol: adam, profile: adam-4024, options: { range: "30" } }
  d5: { bus: line, address: 5, protocol: adam, profile: adam-4024, options: { range: "31" } }
  d6: { bus: line, address: 6, protocol: adam, profile: adam-4024, options: { range: "32" } }
  d7: { bus: line, address: 7, protocol: adam, profile: adam-4024, options: { format: "engineering", range: "0-20mA" } }
  d8: { bus: line, address: 8, protocol: adam, profile: adam-4024, options: { format: "engineering", range: "4-20mA" } }
  d9: { bus: line, address: 9, protocol: adam, profile: adam-4024, options: { format: "engineering", range: "10V" } }
  d10: { bus: line, address: 10, protocol: adam, profile: adam-4024, options: { format: "engineering", range: "30" } }
  d11: { bus: line, address: 11, protocol: adam, profile: adam-4024, options: { format: "engineering", range: "31" } }
  d12: { bus: line, address: 12, protocol: adam, profile: adam-4024, options: { format: "engineering", range: "32" } }
map:
  - { unit: 1, at: holding.0, from: d1.ao }
  - { unit: 1, at: coil.100, from: d1.di }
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
