buses:
  north:
    port: /dev/ttyUSB0
    baud: 9600
   format: 8N1
#> uneven-indentation.yaml:5: not valid YAML (did not find expected key); check the indentation, and that quotes and brackets are closed
