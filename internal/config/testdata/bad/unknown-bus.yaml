buses:
  north: { port: /dev/ttyUSB0 }
devices:
  oven: { bus: nort, address: 1 }
#> unknown-bus.yaml:4: devices.oven.bus: there is no bus "nort"; did you mean "north"?
