buses:
  north: { port: /dev/ttyUSB0 }
devices:
  oven:
    bus: north
    address: 1
    points:
      level: { at: input.0, type: int16, unit: °C }
#> latin-1-in-a-value.yaml:8: "ï¿½C" is not valid UTF-8; save the file as UTF-8 (other encodings may stand in comments only)
