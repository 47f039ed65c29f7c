buses:
  north: { port: /dev/ttyUSB0 }
devices:
  oven:
    bus: north
    address: 1
    points:
      level: { at: input.0, scale: 0.1 }
#> point-without-type.yaml:8: devices.oven.points.level: type is missing; add it, as in type: int16, uint16 or float32, whichever the manual gives
