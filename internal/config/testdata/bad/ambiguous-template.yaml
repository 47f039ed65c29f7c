buses:
  a: { port: /dev/ttyUSB0 }
devices:
  m:
    bus: a
    protocol: text
    points:
      a: { read: { send: "R\r", reply: "{number}{value:number}\r" } }
      b: { read: { send: "R\r", reply: "{*}{value:number}\r" } }
      c: { read: { send: "R\r", reply: "{value:number}00\r" } }
      d: { count: 2, separator: ".", read: { send: "R\r", reply: "{value:number}\r" } }
#> ambiguous-template.yaml:8: devices.m.points.a.read.reply: the reply "{number}{value:number}\r" could be read in two ways: {value:number} could be more of the number {number}; put the fixed text between them, or use a field of fixed width such as {value:+000.00}
#> ambiguous-template.yaml:9: devices.m.points.b.read.reply: the reply "{*}{value:number}\r" could be read in two ways: nothing shows where {*} stops and {value:number} starts; put the fixed text between them
#> ambiguous-template.yaml:10: devices.m.points.c.read.reply: the reply "{value:number}00\r" could be read in two ways: "00\r" could be more of the number {value:number}; put the fixed text between them, or use a field of fixed width such as {value:+000.00}
#> ambiguous-template.yaml:11: devices.m.points.d.read.reply: the reply "{value:number}\r" could be read in two ways: the separator "." could be more of a number; use a field of fixed width
