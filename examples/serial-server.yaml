# ADAM devices behind a serial server that passes the bytes unchanged.
version: 1

server:
  listen: 127.0.0.1:5020

buses:
  pumphouse:
    port: tcp://127.0.0.1:4001   # the serial server's address and port
    baud: 9600                   # as set in the serial server; Busloom times the frames by it
    protocol: adam
    checksum: true
    timeout: 500ms               # the device's response time plus the network's delay
    poll: auto                   # read ahead of the client

devices:
  levels: { bus: pumphouse, address: 1, profile: adam-4017, options: { range: 4-20mA } }
  pumps: { bus: pumphouse, address: 2, profile: adam-4050 }
  speed: { bus: pumphouse, address: 3, profile: adam-4021, options: { range: 0-10V } }

map:
  - { at: input.0, from: levels.ai }
  - { at: discrete.0, from: pumps.di }
  - { at: coil.0, from: pumps.do }
  - { at: holding.0, from: speed.ao, type: uint16, scale: 1000 }   # millivolts
