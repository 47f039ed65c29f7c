buses: { a: { port: x } }
devices:
  io: { bus: a, addresses: 1-12, profile: adam-4055 }
  io3: { bus: a, address: 30 }
  b: { bus: a, address: 40, addresses: 41-42 }
  c: { bus: a, addresses: 50-51, unit: 9 }
map:
  - { at: discrete.0, from: io.di, stride: 4 }
  - { at: coil.0, from: io.dx }
  - { at: coil.100, from: io1.do, stride: 4 }
  - { at: coil.200, from: io1.*, read_only: false }
  - { at: coil.65000, from: io.do, stride: 100 }
  - { at: input.0, from: b.online }
#> bad-series.yaml:4: devices.io3: there is already a device io3 (line 3), since a series names each member after its address; rename one of the two
#> bad-series.yaml:5: devices.b.addresses: address is for one device and addresses for a series; remove one of the two
#> bad-series.yaml:6: devices.c.unit: a unit id reaches one device, and this is a series; set passthrough on the bus instead
#> bad-series.yaml:8: map: discrete.4 is already taken by io1.di (discrete.0-7, line 8); check stride
#> bad-series.yaml:9: map: io1 has no point "dx"; the points are di, do, online, age, errors
#> bad-series.yaml:10: map.stride: stride keeps the members of a series or of a list apart, and from has neither; remove it
#> bad-series.yaml:11: map.read_only: * maps read-only, since a profile may have settings too; name the points that clients may write
#> bad-series.yaml:12: map.stride: the last of 12 would start at 66100, past 65535; lower at or stride
