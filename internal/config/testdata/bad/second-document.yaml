buses:
  north: { port: /dev/ttyUSB0 }
---
devices: {}
#> second-document.yaml:3: a second document starts here, and only one is read; remove the --- and join the two
