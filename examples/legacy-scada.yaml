# An old SCADA reads only holding registers, in one block. It wants floats with
# the low word first. It stops asking after one exception.
version: 1

server:
  listen: 127.0.0.1:5020
  unmapped: zero               # its block includes unmapped addresses
  read_only: true

buses:
  field: { port: /dev/ttyUSB0, baud: 19200, format: 8E1 }

devices:
  store: { bus: field, address: 1, profile: flex-3015, options: { input: ntc }, poll: 1s }
  panel: { bus: field, address: 2, profile: bsm, options: { model: 1616RB }, poll: 1s }

# A device that does not reply gives -999, or 0 for bits, instead of an exception.
# Its online register is then 0.
map:
  - { at: 40001, from: store.ai, type: float32, order: CDAB, on_fail: -999, on_fault: -999 }
  - { at: 40021, from: panel.di, type: bits, on_fail: 0 }
  - { at: 40022, from: panel.do, type: bits, on_fail: 0 }
  - { at: 40031, from: store.online }
  - { at: 40032, from: panel.online }
