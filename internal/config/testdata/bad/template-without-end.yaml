buses:
  a: { port: /dev/ttyUSB0 }
devices:
  m:
    bus: a
    protocol: text
    points:
      a: { read: { send: "R\r", reply: "W{value:number}" } }
      b: { read: { send: "R\r", reply: "{value:number} {*}" } }
      c: { read: { send: "R\r", reply: "{value:number} {...}" } }
#> template-without-end.yaml:8: devices.m.points.a.read.reply: the reply "W{value:number}" has no end: nothing shows where {value:number} stops; add what ends the frame, such as \r
#> template-without-end.yaml:9: devices.m.points.b.read.reply: the reply "{value:number} {*}" has no end: nothing shows where {*} stops; add what ends the frame, such as \r
#> template-without-end.yaml:10: devices.m.points.c.read.reply: the reply "{value:number} {...}" has {...}, which has no end; write {*} and then what ends the frame, as in "{*}\r"
