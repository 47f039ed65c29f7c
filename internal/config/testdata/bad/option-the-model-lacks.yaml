buses:
  north: { port: /dev/ttyUSB0 }
devices:
  oven:
    bus: north
    address: 1
    profile: bsm
    options: { model: 0808RB, input: 0-10V }
#> option-the-model-lacks.yaml:8: devices.oven.options.input: this model has no analog channels; remove this option
