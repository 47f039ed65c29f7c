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
  - { at: input.0, from: oven.ai, type: int16 }
  - { at: 30004, from: oven.age }
#> overlap.yaml:12: map: input.3 is already taken by oven.ai (input.0-4, line 11)
