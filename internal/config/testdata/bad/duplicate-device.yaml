buses:
  north: { port: /dev/ttyUSB0 }
devices:
  oven:
    bus: north
    address: 1
  oven: { bus: north, address: 2 }
#> duplicate-device.yaml:7: "oven" is already set on line 4; remove one of the two
