buses:
  a: { port: /dev/ttyUSB0 }
devices:
  m:
    bus: a
    address: 1
    points:
      a: { at: input.0, type: int16, write_at: coil.0 }
#> bad-write-at.yaml:8: devices.m.points.a: write_at must be a coil for a bit, and a holding register for a register
