buses:
  a: { port: /dev/ttyUSB0 }
devices:
  scale: { bus: a, profile: mt-sics }
  ups: { bus: a, profile: megatec }
#> two-instruments-without-address.yaml:5: devices.ups: scale (line 4) on this bus has no address either; give each device a port of its own, or an address to tell them apart
