buses:
  north:
    port: /dev/ttyUSB0
    baud:9600
#> colon-without-space.yaml:4: a key's colon needs a space after it
