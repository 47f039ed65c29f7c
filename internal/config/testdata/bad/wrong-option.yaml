buses:
  north: { port: /dev/ttyUSB0 }
devices:
  oven:
    bus: north
    address: 1
    profile: rsm-5502
    protocol: zlg
    options: { sensor: pt100, format: signed }
#> wrong-option.yaml:9: devices.oven.options.sensor: "pt100" is not a choice here; the choices are pt, cu
#> wrong-option.yaml:9: devices.oven.options.format: "signed" is not a choice here; the choices are engineering, percent, adc
