buses:
  a: { port: /dev/ttyUSB0 }
devices:
  m:
    bus: a
    address: 1
    points:
      a: { at: holding.0, codes: [1] }
      b: { at: holding.1, codes: [0, 16], mask: 0xF0 }
      c: { at: holding.2, codes: [0, 2], scale: 2 }
#> bad-codes.yaml:8: devices.m.points.a: codes needs two different values, for off and for on, as in codes: [0, 0xFF00]
#> bad-codes.yaml:9: devices.m.points.b: codes are values under the mask, and one of them does not fit it
#> bad-codes.yaml:10: devices.m.points.c: codes makes a bit of a whole number; give the point an integer type, and no scale, exponent or trigger
