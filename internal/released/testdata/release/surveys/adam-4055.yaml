buses:
  line: { port: /dev/ttyUSB0, baud: 115200 }
devices:
  d1: { bus: line, address: 1, protocol: adam, profile: adam-4055, options: {  } }
map:
  - { unit: 1, at: coil.0, from: d1.di }
  - { unit: 1, at: coil.100, from: d1.do }
