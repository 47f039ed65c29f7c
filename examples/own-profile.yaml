# A device with a profile of your own. Try it without hardware:
#   busloom run -c examples/own-profile.yaml --simulate
server:
  listen: 127.0.0.1:5020

buses:
  field: { port: /dev/ttyUSB0, baud: 9600 }

devices:
  pumps:
    bus: field
    address: 1
    profile: profiles/i-7060.yaml # a path, relative to this file

map:
  - { at: discrete.0, from: pumps.di }
  - { at: coil.0, from: pumps.do }
