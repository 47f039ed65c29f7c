# The keys that the examples leave out. Only the release's syntax belongs here.
version: 1
x-shared: &raw { bus: north, read_only: false }

server:
  listen: 127.0.0.1:5020
  unit: 7
  unmapped: zero
  request_timeout: 5s
  max_clients: 10
  allow: [127.0.0.0/8]
  allow_write: 127.0.0.1
  read_only: no
  log_writes: yes
http: { listen: off }

buses:
  north: { port: /dev/ttyUSB0, baud: 115200, format: 8E1, protocol: rtu, timeout: 1 s, retries: 2, gap: 1ms, rs485: true, passthrough: [20-21, 30], broadcast: true }
  south: { port: "tcp://127.0.0.1:4001", baud: 57600, protocol: adam, checksum: true, echo: true }

devices:
  meter:
    <<: *raw
    address: 0x10
    unit: 40
    timeout: 2s
    retries: 0
    max_age: 1s
    retry_writes: true
    min_interval: 1ms
    max_registers: 4
    max_bits: 8
    max_gap: 2
    silence: 5
    points:
      volts: { at: input.0, count: 4, type: float32, order: CDAB, unit: V }
      energy: { at: 30021, type: uint64, order: DCBA, doc: since the start }
      flow: { at: holding.0, type: int32, order: BADC, scale: 0.5, offset: -10, range: [-10, 100] }
      level: { at: holding.2, type: uint16, raw: [0, 4000], span: [0, 20], range: [4, 20], ceiling: 3999, faults: [0xFFFF], unit: mA }
      mode: { at: holding.3, type: uint16, mask: 0x00F0, choices: [0, 1], example: 1 }
      trim: { at: holding.4, type: sign-bit, read_only: true }
      start: { at: holding.5, type: uint16, trigger: 111, write_function: multiple }
  relays: { bus: north, address: 2, protocol: ascii, write_function: single, poll: 1ms, poll_for: 5s }
  scale: { bus: south, address: 0x1A, profile: every-key-module.yaml, options: { span: H }, read_only: false }
  locked: { bus: north, address: 3, read_only: true }

map:
  - { at: holding.0, from: meter.flow, type: int32, order: CDAB, scale: 2, offset: 1 }
  - { at: holding.2, from: meter.level, type: uint16, scale: 1000, on_fault: 1 }
  - { at: holding.3, from: meter.mode }
  - { at: holding.4, from: meter.trim, type: int64, on_fail: hold }
  - { at: 40011, from: meter.holding.0x20, count: 3, read_only: true }
  - { at: 400021, from: relays.holding.8, count: 2 }
  - { at: holding.30, from: relays.coil.0, count: 10, type: bits }
  - { at: holding.40, from: locked.holding.0 }
  - { at: input.0, from: meter.volts }
  - { at: input.10, from: meter.energy, order: BADC }
  - { at: input.20, from: scale.weight, type: float64, order: DCBA, on_fail: -1 }
  - { at: input.30, from: meter.age }
  - { at: input.31, from: meter.errors, type: uint32 }
  - { at: coil.0, from: meter.start }
  - { at: 00002, from: meter.holding.0x30, bit: 3, invert: true }
  - { at: coil.8, from: scale.valve }
  - { at: discrete.0, from: meter.discrete.5, count: 12 }
  - { at: discrete.0, from: meter.online, unit: 8 }
