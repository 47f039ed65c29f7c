x-loop: &loop [*loop]
buses:
  north: { port: /dev/ttyUSB0 }
#> alias-cycle.yaml:1: the alias *loop is inside its own anchor; move it out
