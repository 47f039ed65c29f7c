buses:
  a: { port: /dev/ttyUSB0 }
devices:
  wind: { bus: a, profile: nmea-wind }
  meter: { bus: a, address: 1 }
#> stream-on-a-shared-bus.yaml:4: devices.wind.bus: the device sends unasked and must be alone on its bus, which also has meter (line 5); give it a port of its own
