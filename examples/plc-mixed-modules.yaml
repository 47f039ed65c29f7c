# A PLC reads and writes devices of three protocols on one bus, through one map.
version: 1

server:
  listen: 127.0.0.1:5020       # 0.0.0.0:502 for the PLC to reach it
  allow_write: [127.0.0.1]     # put the PLC's address here; all others may only read
  log_writes: true

# poll: auto learns the PLC's cycle and reads just before the PLC asks. It stops
# when the PLC stops, so the devices' own watchdogs still work.
buses:
  cabinet: { port: /dev/ttyUSB0, baud: 9600, poll: auto }

devices:
  oven:
    bus: cabinet
    address: 1
    profile: rsm-5502
    protocol: zlg
    checksum: true
    options: { sensor: pt, format: engineering }
  tanks:
    bus: cabinet
    address: 2
    profile: r-4008
    protocol: ascii
    options: { range: 20mA, format: signed }
  panel:
    bus: cabinet
    address: 3
    profile: bsm
    options: { model: 0808RB }
    write_refresh: 5s          # unchanged outputs are sent only every 5 s; the PLC reads them back

map:
  - { at: input.0, from: oven.ai, type: int16, scale: 10 }                       # tenths of °C
  - { at: input.5, from: tanks.ai.0, count: 2, type: int16, scale: 62.5, offset: -250 }  # 4-20 mA as 0-1000
  - { at: coil.0, from: panel.do }
  - { at: discrete.0, from: panel.di }
  - { at: discrete.8, from: oven.online }
  - { at: discrete.9, from: tanks.online }
