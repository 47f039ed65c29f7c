buses:
  north: { port: /dev/ttyUSB0 }
devices:
  oven:
    bus: north
    address: 1
    timeout: 150
#> duration-without-unit.yaml:7: devices.oven.timeout: 150 has no unit; write 150ms or 150s
