buses:
  north: { port: 'modbus-tcp://192.0.2.1:502' }
devices:
  oven:
    bus: north
    address: 1
    protocol: adam
#> text-on-a-modbus-link.yaml:7: devices.oven.protocol: bus north speaks Modbus TCP or UDP and cannot carry adam; use protocol rtu, or tcp:// for a serial server
