buses:
  a: { port: /dev/ttyUSB0 }
devices:
  m:
    bus: a
    address: 1
    points:
      a: { at: input.0, type: float16, mask: 0xFF }
#> mask-on-a-float.yaml:8: devices.m.points.a: mask needs an integer type, such as uint16 or int16
