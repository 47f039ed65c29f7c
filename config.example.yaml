# yaml-language-server: $schema=schema/config.schema.json
#
# A Busloom config. Keys that are commented out show their defaults.
#   busloom check -c config.example.yaml            prints the register map
#   busloom run -c config.example.yaml --simulate   runs it without hardware
version: 1

server:
  listen: 127.0.0.1:5020     # this computer only; 0.0.0.0:502 serves every network
  # unit: 1                  # unit id (slave address) of the map; 0 and 255 reach it too
  # unmapped: exception      # or zero, for clients that also read unmapped addresses
  # request_timeout: 3s      # longest wait in a queue
  # max_clients: 256
  # allow: [0.0.0.0/0, "::/0"]        # who may connect
  # allow_write: [0.0.0.0/0, "::/0"]  # who may write
  # read_only: false
  # log_writes: false
  # For other kinds of client, listen takes a list of entries like these (see docs/masters.md):
  #   - modbus-udp://127.0.0.1:5020
  #   - { port: /dev/ttyUSB1, protocol: rtu, baud: 19200, format: 8E1, units: 1-9, read_only: true, reply_within: 800ms }
  #   - modbus-tls://127.0.0.1:8020
  # The last one needs its files:
  #   tls: { cert: server.crt, key: server.key, client_ca: ca.crt }

http:
  # listen: off              # 127.0.0.1:8502 serves the status page and metrics
  hosts: [localhost]         # add each name under which you open the page; IP addresses always work

buses:
  north:
    port: /dev/ttyUSB0       # a name under /dev/serial/by-id/ stays the same after replugging
    # baud: 9600
    # format: 8N1
    # protocol: rtu          # this and the next three are defaults for its devices
    # checksum: false
    # retries: 1
    # lenient: false         # for devices that do not follow the Modbus standard
    # The timeout starts at 300ms, and grows for a slow device. One that you set, as in "timeout: 150ms", is fixed.
    # poll: off              # auto reads what clients ask for, just before they ask
    # gap: 0                 # more silence before each request
    # echo: false            # the adapter receives its own bytes
    # rs485: false           # the kernel switches the RS-485 direction
    # broadcast: false       # writes to unit id 0 go to every device
    passthrough: 20-29       # requests for these unit ids go unchanged to the same address

devices:
  # A device with a built-in profile; "busloom profiles" lists them.
  oven:
    bus: north
    address: 1
    profile: rsm-5502
    protocol: zlg
    options: { sensor: pt, format: engineering }  # as they are set in the device
    poll: 500ms              # read it at this interval...
    poll_for: 5s             # ...while a client is asking, so that fail-safe outputs still work

  # Any other Modbus device: declare what its registers hold.
  meter:
    bus: north
    address: 2
    # enabled: true          # false while it is out for repair
    # max_age: 500ms         # oldest value that a client may get
    # read_only: false
    # retry_writes: false
    # min_interval: 0
    # max_gap: 0             # auto also reads unmapped addresses, if that saves time
    # write_refresh: 0       # 5s skips unchanged writes for that long
    points:
      volts: { at: input.0, count: 3, type: float32, order: CDAB, unit: V }
      mode: { at: holding.0x20, type: uint16 }
      watchdog: { at: holding.0x21, type: uint16 }
      power: { at: input.10, type: int16, exponent: power_sf, unit: W }   # times 10 to the power of...
      power_sf: { at: input.11, type: int16 }                             # ...this point
      relay: { at: holding.0x22, codes: [0, 0xFF00], write_at: holding.0x23 }
      total: { at: holding.7001, type: float32, register_bytes: 4 }       # Enron Modbus
    # These keys are examples, not defaults:
    #   baud: 19200          # its own speed and format, if they differ from the bus's
    #   format: 8E1
    #   setup: { mode: 2 }   # written before its first use, and when it comes back
    #   keepalive: { point: watchdog, value: 1, every: 500ms, for: 3s }

  # A series of identical devices: sub11, sub12 and sub13.
  sub: { bus: north, addresses: 11-13, profile: sdm120 }

map:
  - { at: input.0, from: oven.ai, type: int16, scale: 10 }    # five registers, in tenths of °C
  - { at: input.10, from: meter.volts }                       # three float32s
  - { at: 40001, from: meter.holding.0x10, count: 4 }         # raw registers, copied as they are
  - { at: coil.0, from: oven.do, invert: true }
  - { at: discrete.0, from: oven.online }
  - { at: input.100, from: [sub.voltage, sub.power], stride: 10 }  # at 100, 110 and 120
  - { at: input.200, from: sub11.*, doc: Main meter }         # all its points, without gaps
