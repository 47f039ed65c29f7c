buses:
  a: { port: /dev/ttyUSB0 }
devices:
  m:
    bus: a
    protocol: text
    points:
      a: { read: { send: "{A}R\r", reply: "{value:number}\r" } }
#> text-without-address.yaml:4: devices.m: address is missing; add it, as in address: 1
