buses: { a: { port: x } }
devices:
  m:
    bus: a
    address: 1
    points:
      a: { at: input.0, type: int16, scael: 2 }
      b: { at: input.1, type: int17 }
      c: { at: 2103H, type: int16 }
  n: { bus: a, address: 2, profile: profiles/two-mistakes.yaml }
#> every-point.yaml:7: devices.m.points.a: unknown key "scael"; did you mean "scale"?
#> every-point.yaml:8: devices.m.points.b.type: "int17" is not a choice; the choices are bit, int16, uint16, int32, uint32, int64, uint64, float32, float64, sign-bit, bcd16, bcd32, float16, mod10k32
#> every-point.yaml:9: devices.m.points.c.at: "2103H" is a wire address without its table; write holding.2103H or input.2103H
#> profiles/two-mistakes.yaml:3: points.a: unknown key "unti"; did you mean "unit"?
#> profiles/two-mistakes.yaml:4: points.b.order: "AB" is not a choice; the choices are ABCD, CDAB, BADC, DCBA
