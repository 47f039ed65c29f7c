buses:
  a: { port: /dev/ttyUSB0 }
  b: { port: "tcp://192.0.2.1:4001" }
devices:
  guarded: { bus: a, address: 1, read_only: true, setup: { holding.0: 1 } }
  typo: { bus: a, address: 2, profile: i-7060, setup: { watchdog_tim: 1 } }
  range: { bus: a, address: 3, profile: i-7060, setup: { watchdog_time: 30 } }
  endless: { bus: a, address: 4, profile: i-7060, keepalive: { point: watchdog, every: 500ms } }
  remote: { bus: b, address: 1, baud: 4800 }
#> bad-setup.yaml:5: devices.guarded.setup: this writes to the device, which is read_only; remove one of the two
#> bad-setup.yaml:6: devices.typo.setup.watchdog_tim: typo has no point "watchdog_tim"; did you mean "watchdog_time"?
#> bad-setup.yaml:7: devices.range.setup.watchdog_time: range.watchdog_time: the value is outside the point's range, which is 0.1 to 25.5 s
#> bad-setup.yaml:8: devices.endless.keepalive: for is missing; add it, as in for: 3s, to stop so long after the last request of a client that may write; or for: always
#> bad-setup.yaml:9: devices.remote.baud: only a local port can change its speed for one device; set baud on the bus, and in the remote device
