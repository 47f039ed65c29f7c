buses:
  north: { port: /dev/ttyUSB0 }
devices:
  oven:
    bus: north
    address: 1
  stove: { bus: north, address: 0 }
#> address-zero-not-alone.yaml:7: devices.stove.address: Modbus address 0 is the broadcast address and must be alone on its bus, which also has oven (line 4)
