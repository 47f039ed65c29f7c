buses:
  north: { port: /dev/ttyUSB0 }
devices:
  oven:
    bus: north
    address: 1
    profile: flex-3015
    protocol: adam
    options: { input: ntc }
map:
  - { at: coil.0, from: oven.do }
  - { at: input.0, from: oven.holding.0 }
#> point-the-protocol-lacks.yaml:11: map: oven has no point do: in adam the module knows only the commands that read ai; set it to rtu or ascii
#> point-the-protocol-lacks.yaml:12: map: oven speaks a text protocol, which has no holding table; map one of its points
