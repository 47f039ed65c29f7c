buses:
  line: { port: /dev/ttyUSB0, baud: 115200 }
devices:
  d1: { bus: line, address: 1, protocol: adam, profile: adam-4068, options: {  } }
map:
  - { unit: 1, at: coil.0, from: d1.do }
