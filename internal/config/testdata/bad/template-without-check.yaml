buses:
  a: { port: /dev/ttyUSB0 }
devices:
  m:
    bus: a
    protocol: text
    points:
      a: { read: { send: "R\r", reply: "{value:number},{check}\r" } }
      b: { read: { send: "R\r", reply: "{(}{value:number}\r" } }
#> template-without-check.yaml:8: devices.m.points.a.read.reply: in "{value:number},{check}\r", {check} needs the profile's check; add check: sum-hex, sum-dec, xor-hex or xor-byte
#> template-without-check.yaml:9: devices.m.points.b.read.reply: in "{(}{value:number}\r", {(} and {)} enclose what one {check} behind them covers; write them in that order, once each
