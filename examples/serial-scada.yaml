# An old SCADA that speaks only Modbus RTU, in front of modules that speak only
# ASCII commands. To the SCADA, Busloom is the slave at address 7 on its line.
version: 1

server:
  unit: 7
  listen:
    - { port: /dev/ttyS1, baud: 9600, format: 8E1 }  # the SCADA's line; other slaves may share it
    - { port: 127.0.0.1:5020, read_only: true }      # a new HMI sees the same map

buses:
  field: { port: /dev/ttyUSB0, protocol: adam }

# With polls the SCADA is answered from the cache, and never waits for a module.
devices:
  levels: { bus: field, address: 1, profile: adam-4017, poll: 500ms }
  relays: { bus: field, address: 2, profile: adam-4050, poll: 500ms, poll_for: 5s }

map:
  - { at: 30001, from: levels.ai, type: int16, scale: 1000 }  # in mV
  - { at: 10001, from: relays.di }
  - { at: 10101, from: levels.online }
  - { at: 00001, from: relays.do }
