buses:
  north: { port: /dev/ttyUSB0 }
devices:
  oven:
    bus: north
    address: 1
    points:
      level: { at: input.0, type: uint16, span: [4, 20] }
#> key-without-effect.yaml:8: devices.oven.points.level: span has no effect without raw; add that, or remove span
