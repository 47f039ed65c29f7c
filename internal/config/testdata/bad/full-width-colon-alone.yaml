buses:
  north:
    port：/dev/ttyUSB0
#> full-width-colon-alone.yaml:3: buses.north: this line has a full-width colon (：); type a plain colon and a space
