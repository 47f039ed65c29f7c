version: 1
buses:
  north: { port: COM3 }
#> no-break-space.yaml:1: this line has a no-break or full-width space, which looks like a plain one; type it anew
