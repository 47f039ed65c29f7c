buses:
  a: { port: /dev/ttyUSB0 }
devices:
  m:
    bus: a
    protocol: text
    checksum: true
    points:
      a: { read: { send: "R\r", reply: "{value:number}\r" } }
#> text-with-checksum.yaml:7: devices.m.checksum: checksum is for zlg and adam; remove it, and put {check} in the templates
