buses:
  north:
    port: /dev/ttyUSB0
    baud：9600
#> full-width-colon.yaml:4: this line has a full-width colon (：); type a plain colon and a space
