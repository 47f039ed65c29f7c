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
  - { at: coil.0, from: oven.ai }
  - { at: input.0, from: oven.ai, invert: true }
#> number-in-a-bit-table.yaml:11: map: coil holds bits, and oven.ai is a number; map it to input or holding, or choose one of its bits with bit
#> number-in-a-bit-table.yaml:12: map: invert swaps 0 and 1 of a bit, and oven.ai is a number; use scale and offset
