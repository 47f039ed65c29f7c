# An old SCADA that reads only holding registers, in one block, with floats low
# word first, and that gives up on a slave after one exception.
version: 1

server:
  listen: 127.0.0.1:5020
  unmapped: zero               # it reads across the gaps
  read_only: true

buses:
  field: { port: /dev/ttyUSB0, baud: 19200, format: 8E1 }

devices:
  store: { bus: field, address: 1, profile: flex-3015, options: { input: ntc }, poll: 1s }
  panel: { bus: field, address: 2, profile: bsm, options: { model: 1616RB }, poll: 1s }

# A silent module gives -999, or 0 for bits, in place of an exception. The online
# registers say when that is so.
map:
  - { at: 40001, from: store.ai, type: float32, order: CDAB, on_fail: -999, on_fault: -999 }
  - { at: 40021, from: panel.di, type: bits, on_fail: 0 }
  - { at: 40022, from: panel.do, type: bits, on_fail: 0 }
  - { at: 40031, from: store.online }
  - { at: 40032, from: panel.online }
