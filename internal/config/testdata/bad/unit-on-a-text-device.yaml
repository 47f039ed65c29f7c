buses:
  north: { port: /dev/ttyUSB0 }
devices:
  oven:
    bus: north
    address: 1
    profile: rsm-5502
    protocol: zlg
    options: { sensor: pt, format: engineering }
    unit: 5
#> unit-on-a-text-device.yaml:10: devices.oven.unit: only a Modbus device can be reached untranslated, and this one speaks zlg; map its points instead, with unit on the rules
