protocols: rtu
points:
  a: { at: input.0, type: int16, unti: V }
  b: { at: input.1, type: int16, order: AB }
