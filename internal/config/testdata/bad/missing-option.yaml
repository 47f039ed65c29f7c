buses:
  north: { port: /dev/ttyUSB0 }
devices:
  oven:
    bus: north
    address: 1
    profile: r-4008
    options: { range: 10V }
#> missing-option.yaml:8: devices.oven.options: r-4008 needs the option format, as it is set in the device; the choices are sign-bit, adc, signed, percent
