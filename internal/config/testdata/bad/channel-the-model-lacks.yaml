buses:
  north: { port: /dev/ttyUSB0 }
devices:
  oven:
    bus: north
    address: 1
    profile: bsm
    options: { model: 0404RB }
map:
  - { at: coil.0, from: oven.do.4 }
  - { at: discrete.0, from: oven.di.2, count: 3 }
  - { at: input.0, from: oven.ai }
#> channel-the-model-lacks.yaml:10: map: oven.do has no channel 4; its channels are 0-3
#> channel-the-model-lacks.yaml:11: map: oven.di has no channel 4; its channels are 0-3
#> channel-the-model-lacks.yaml:12: map: oven has no point ai: this model has no analog channels
