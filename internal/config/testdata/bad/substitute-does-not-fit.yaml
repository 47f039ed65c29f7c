buses:
  north: { port: /dev/ttyUSB0 }
devices:
  oven:
    bus: north
    address: 1
    profile: rsm-5502
    protocol: zlg
    options: { sensor: pt, format: engineering }
map:
  - { at: input.0, from: oven.ai, type: uint16, on_fail: -1 }
  - { at: input.9, from: oven.ai, on_fail: last }
#> substitute-does-not-fit.yaml:11: map: on_fail is served as it is, and -1 is not a value of type uint16
#> substitute-does-not-fit.yaml:12: map.on_fail: "last" is not a choice; write exception, hold or a number
