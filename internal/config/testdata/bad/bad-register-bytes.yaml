buses:
  a: { port: /dev/ttyUSB0 }
devices:
  m:
    bus: a
    address: 1
    points:
      a: { at: holding.0, type: int16, register_bytes: 4 }
      b: { at: holding.1, type: int32, register_bytes: 3 }
#> bad-register-bytes.yaml:8: devices.m.points.a: with register_bytes: 4 an address holds 32 bits, and int16 has fewer; use int32, uint32 or float32
#> bad-register-bytes.yaml:9: devices.m.points.b: register_bytes is 2 or 4
