buses:
  north: { port: /dev/ttyUSB0 }
devices:
  oven:
    bus: north
    address: 1
    address: 2
#> duplicate-key.yaml:7: "address" is already set on line 6; remove one of the two
