server: { unit: 300 }
buses:
  north: { port: /dev/ttyUSB0 }
devices:
  oven:
    bus: north
    address: 1
    retries: many
map:
  - { at: input.0, from: stove.input.0 }
  - { at: inputs.1, from: oven.input.1 }
#> several-at-once.yaml:1: server.unit: "300" is not a whole number from 0 to 255
#> several-at-once.yaml:8: devices.oven.retries: "many" is not a whole number from 0 to 10
#> several-at-once.yaml:10: map: there is no device "stove"; the devices are oven
#> several-at-once.yaml:11: map.at: "inputs" is not a table; the tables are coil, discrete, input, holding
