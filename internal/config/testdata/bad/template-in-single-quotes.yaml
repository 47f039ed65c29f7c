buses:
  a: { port: /dev/ttyUSB0 }
devices:
  m:
    bus: a
    protocol: text
    points:
      a: { read: { send: "R\r", reply: '{value:number}\r\n' } }
#> template-in-single-quotes.yaml:8: devices.m.points.a.read.reply: '{value:number}\r\n' has \r as plain characters; put the template in double quotes, where YAML reads escapes
