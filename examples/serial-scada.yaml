# An old SCADA speaks only Modbus RTU. The devices speak only ADAM text commands.
# For the SCADA, Busloom is the slave with address 7.
version: 1

server:
  unit: 7
  listen:
    - { port: /dev/ttyS1, baud: 9600, format: 8E1 }  # the SCADA's port; other slaves may share its cable
    - { port: 127.0.0.1:5020, read_only: true }      # a new HMI sees the same map

buses:
  field: { port: /dev/ttyUSB0, protocol: adam }

# With poll, the SCADA gets its values from the cache, and does not wait for a device.
devices:
  levels: { bus: field, address: 1, profile: adam-4017, poll: 500ms }
  relays: { bus: field, address: 2, profile: adam-4050, poll: 500ms, poll_for: 5s }

map:
  - { at: 30001, from: levels.ai, type: int16, scale: 1000 }  # in mV
  - { at: 10001, from: relays.di }
  - { at: 10101, from: levels.online }
  - { at: 00001, from: relays.do }
