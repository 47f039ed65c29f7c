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
  - { at: 40000, from: oven.age }
  - { at: 17, from: oven.age }
  - { at: input.65535, from: oven.ai }
#> bad-address.yaml:11: map.at: "40000" is not a reference; they start with 0, 1, 3 or 4 and count from 1, so that 40001 is holding.0
#> bad-address.yaml:12: map.at: "17" is not an address; give table and wire address, as in holding.0, or a reference of 5 or 6 digits, as in 40001
#> bad-address.yaml:13: map: oven.ai takes 10 addresses, which from input.65535 run past 65535; start lower
