buses:
  north: { port: /dev/ttyUSB0 }
devices:
  oven:
    bus: north
    address: 1
    timout: 100ms
#> unknown-key.yaml:7: devices.oven: unknown key "timout"; did you mean "timeout"?
