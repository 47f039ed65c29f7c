buses:
  north: { port: /dev/ttyUSB0, passthrough: 1-9 }
devices:
  oven:
    bus: north
    address: 1
map:
  - { at: input.0, from: oven.input.0 }
#> unit-twice.yaml:2: buses.north.passthrough: unit 1 is already taken by the map (line 8); give one of the two another unit id
