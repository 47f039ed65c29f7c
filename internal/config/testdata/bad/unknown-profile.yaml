buses:
  north: { port: /dev/ttyUSB0 }
devices:
  oven:
    bus: north
    address: 1
    profile: rsm5502
#> unknown-profile.yaml:7: devices.oven.profile: there is no built-in profile "rsm5502" (a file's name needs its .yaml); did you mean "rsm-5502"?
