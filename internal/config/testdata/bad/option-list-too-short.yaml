buses:
  north: { port: /dev/ttyUSB0 }
devices:
  oven:
    bus: north
    address: 1
    profile: r-4008
    options: { range: [10V, 5V], format: adc }
#> option-list-too-short.yaml:8: devices.oven.options.range: ai has 8 channels, and the list has 2 values; give one for each, or a single value for all
