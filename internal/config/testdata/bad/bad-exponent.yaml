buses:
  a: { port: /dev/ttyUSB0 }
devices:
  m:
    bus: a
    address: 1
    points:
      a: { at: holding.0, type: int16, exponent: sf }
      b: { at: holding.1, type: int16, exponent: c }
      c: { at: input.0, type: int16 }
#> bad-exponent.yaml:8: devices.m.points.a: exponent names "sf", and there is no such point; declare the register that has the exponent as a point of type int16
#> bad-exponent.yaml:9: devices.m.points.b: its exponent c must come in the same reply; give both the same table and register_bytes
