version: 2
buses:
  north: { port: /dev/ttyUSB0 }
#> future-version.yaml:1: version: this Busloom reads format version 1, not 2; upgrade Busloom
