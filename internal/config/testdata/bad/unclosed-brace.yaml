buses:
  north: { port: /dev/ttyUSB0
#> unclosed-brace.yaml:2: not valid YAML (did not find expected ',' or '}'); check the indentation, and that quotes and brackets are closed
