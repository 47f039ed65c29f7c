buses:
  a: { port: /dev/ttyUSB0 }
devices:
  m:
    bus: a
    protocol: text
    poll: 1s
    max_age: 0
    points:
      a: { read: { reply: "{value:number}\r" } }
      b: { read: { send: "R\r", reply: "{value:number}\r" } }
#> stream-that-is-asked.yaml:4: devices.m: the device sends unasked, so nothing is sent to it, but its point b has a send; give every read a send, or remove that point
#> stream-that-is-asked.yaml:7: devices.m.poll: the device sends unasked, so it cannot be polled; remove poll
#> stream-that-is-asked.yaml:8: devices.m.max_age: the device sends unasked, so its values come from the last frame; give a time longer than its interval, as in max_age: 3s
