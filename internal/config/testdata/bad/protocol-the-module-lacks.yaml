buses:
  north: { port: /dev/ttyUSB0 }
devices:
  oven:
    bus: north
    address: 1
    profile: r-4008
    protocol: adam
    options: { range: 10V, format: adc }
#> protocol-the-module-lacks.yaml:8: devices.oven.protocol: r-4008 does not speak adam; set protocol to one of rtu, ascii
