buses:
  north: { port: /dev/ttyUSB0, format: 7E1 }
devices:
  oven:
    bus: north
    address: 1
#> rtu-with-seven-bits.yaml:4: devices.oven: rtu needs 8 data bits, and bus north has format 7E1; change the format or the protocol
