buses:
  north: { port: /dev/ttyUSB0 }
devices:
  oven:
    bus: north
    address: 1
    retries: 1.9
#> fraction-for-a-whole-number.yaml:7: devices.oven.retries: "1.9" is not a whole number from 0 to 10
