buses:
  a:
    port: x
    baudrate: 9600
    parity: E
    stopbits: 1
devices:
  m: { bus: a, slave_id: 1 }
#> keys-of-other-programs.yaml:4: buses.a: unknown key "baudrate"; the key is "baud", as in baud: 9600
#> keys-of-other-programs.yaml:5: buses.a: unknown key "parity"; data bits, parity and stop bits are the one key "format", as in format: 8E1
#> keys-of-other-programs.yaml:6: buses.a: unknown key "stopbits"; data bits, parity and stop bits are the one key "format", as in format: 8E1
#> keys-of-other-programs.yaml:8: devices.m: unknown key "slave_id"; a device has an "address", as in address: 1, and the map has a "unit"
