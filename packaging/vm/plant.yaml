# The oldest release has to load this too. The timeouts allow for an emulator on a busy computer.
server: { listen: 0.0.0.0:502, request_timeout: 30s }
buses:
  usb: { port: /dev/serial/by-id/usb-QEMU_QEMU_USB_SERIAL_ours-if00-port0, baud: 19200, format: 8E1, protocol: rtu, timeout: 10s }
  uart: { port: /dev/ttyS1, baud: 19200, format: 8E1, protocol: rtu, timeout: 10s }
devices:
  a: { bus: usb, address: 7, max_age: 0s }
  b: { bus: uart, address: 7, max_age: 0s }
map:
  - { at: holding.0, from: a.holding.0, count: 2 }
  - { at: holding.10, from: b.holding.0, count: 2 }
