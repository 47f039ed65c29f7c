buses:
  north: { port: /dev/ttyUSB0 }
devices:
  oven:
    bus: north
    address: 1
map:
  - { at: input.0, from: oven.holding.0x10, type: float32 }
#> converting-raw-registers.yaml:8: map: raw registers are copied as they are; to convert them, declare a point under devices.oven that says what they hold, as in points: { level: { at: holding.16, type: float32 } }, and map oven.level
