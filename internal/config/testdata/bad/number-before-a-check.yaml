buses:
  a: { port: /dev/ttyUSB0 }
devices:
  m: { bus: a, profile: profiles/number-before-a-check.yaml }
#> profiles/number-before-a-check.yaml:4: points.a.read.reply: the reply "*{value:number}{check}\r" could be read in two ways: {check} could be more of the number {value:number}; put the fixed text between them, or use a field of fixed width such as {value:+000.00}
