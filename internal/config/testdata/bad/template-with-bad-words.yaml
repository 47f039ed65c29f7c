buses:
  a: { port: /dev/ttyUSB0 }
devices:
  m:
    bus: a
    protocol: text
    points:
      a: { read: { send: "R\r", reply: "{value:ON|ON}\r" } }
      b: { type: bit, read: { send: "R\r", reply: "{value:A|B|C}\r" } }
#> template-with-bad-words.yaml:8: devices.m.points.a.read.reply: in "{value:ON|ON}\r", the words of "ON|ON" must differ, and none may be empty
#> template-with-bad-words.yaml:9: devices.m.points.b: in "R\r", a bit has two words, not 3; use type uint16
