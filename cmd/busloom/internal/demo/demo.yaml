version: 1

server:
  listen: 127.0.0.1:5020
http:
  listen: 127.0.0.1:8502
  hosts: [localhost]

buses:
  north: { port: /dev/ttyUSB0, baud: 9600 }
  south: { port: /dev/ttyUSB1, baud: 19200, format: 8E1 }

devices:
  oven:
    bus: north
    address: 1
    profile: rsm-5502
    protocol: zlg
    checksum: true
    options: { sensor: pt, format: engineering }
    poll: 500ms
    poll_for: 24h
  store:
    bus: north
    address: 2
    profile: flex-3015
    protocol: adam
    options: { input: ntc }
    poll: 1s
  tanks:
    bus: south
    address: 3
    profile: r-4008
    protocol: ascii
    options: { range: 10V, format: signed }
    poll: 500ms
  valves:
    bus: south
    address: 4
    profile: zhaio44rm
    options: { input: 4-20mA, output: 0-10V }
    poll: 1s
    poll_for: 24h
  panel:
    bus: south
    address: 5
    profile: bsm
    options: { model: 0404RB }
    poll: 1s
    poll_for: 24h

map:
  - { at: input.0, from: oven.ai, type: int16, scale: 10 }
  - { at: input.5, from: store.ai.0, count: 3, type: int16, scale: 10 }
  - { at: input.8, from: tanks.ai.0, count: 2 }
  - { at: input.12, from: valves.ai.0, count: 2 }
  - { at: holding.0, from: valves.ao.0, count: 2 }
  - { at: coil.0, from: oven.do }
  - { at: coil.2, from: panel.do.0, count: 2 }
  - { at: discrete.0, from: panel.di.0, count: 2 }
  - { at: discrete.2, from: oven.online }
