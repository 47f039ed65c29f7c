buses:
  north: { port: /dev/ttyUSB0 }
devices:
  oven:
    bus: north
    address: 1
    max_age: 1,5s
map:
  - { at: input.0, from: oven.age, scale: 0,1 }
#> decimal-comma.yaml:7: devices.oven.max_age: "1,5s" has a comma; write numbers with a decimal point and no thousands separator
#> decimal-comma.yaml:9: map.scale: "0,1" has a comma; write numbers with a decimal point and no thousands separator
