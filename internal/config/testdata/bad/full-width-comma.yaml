buses:
  north: { port: /dev/ttyUSB0，baud: 9600 }
#> full-width-comma.yaml:2: this line has a full-width comma (，); type a plain comma
