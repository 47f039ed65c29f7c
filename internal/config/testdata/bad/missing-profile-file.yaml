buses:
  north: { port: /dev/ttyUSB0 }
devices:
  oven:
    bus: north
    address: 1
    profile: mine.yaml
#> missing-profile-file.yaml:7: devices.oven.profile: open mine.yaml: no such file or directory; a profile's path in a config is relative to the config file
