buses:
  north: { port: /dev/ttyUSB0 }
  south: { port: /dev/../dev/ttyUSB0 }
#> port-twice.yaml:3: buses.south.port: /dev/../dev/ttyUSB0 is already the port of bus north (line 2); put all its devices on one bus, where protocols may differ
