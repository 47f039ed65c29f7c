buses:
  north: { port: /dev/ttyUSB0 }
devices:
  oven:
    bus: north
    address: 1
  stove: { bus: north, address: 0x01 }
#> address-twice.yaml:7: devices.stove.address: 1 is already the address of oven (line 4) on this bus; give each device its own
