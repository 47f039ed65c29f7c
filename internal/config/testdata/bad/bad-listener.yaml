server:
  listen:
    - { port: 127.0.0.1:502, baud: 9600 }
    - tcp://127.0.0.1:502
    - { port: /dev/ttyS1, format: 7E1, units: 300 }
    - { port: COM4, protocol: adam }
    - modbus-tls://127.0.0.1:802
    - rtu://127.0.0.1:503
    - { port: 'udp://127.0.0.1:504', echo: true }
  allow_write: [/dev/ttyS2, "role:"]
buses:
  north: { port: /dev/ttyS1, passthrough: 1 }
#> bad-listener.yaml:3: server.listen.baud: this is for serial frames, on a serial port, tcp:// or udp://; remove baud
#> bad-listener.yaml:4: server.listen: 127.0.0.1:502 is already taken by 127.0.0.1:502; give each listener its own port number
#> bad-listener.yaml:5: server.listen.units: "300" is not an address or a range up to 255; write 5 or 2-9
#> bad-listener.yaml:5: server.listen.format: rtu needs 8 data bits; change the format, or set protocol: ascii
#> bad-listener.yaml:5: server.listen.port: /dev/ttyS1 is also the port of bus north (line 12); a port is either a bus, on which Busloom is the master, or a listener
#> bad-listener.yaml:6: server.listen.protocol: "adam" is not a choice; the choices are rtu, ascii
#> bad-listener.yaml:7: server.listen: modbus-tls:// needs certificates; add tls: { cert: server.crt, key: server.key, client_ca: ca.crt } under server
#> bad-listener.yaml:8: server.listen: unknown kind of port "rtu://"; use modbus-tcp://, modbus-udp://, modbus-tls://, or tcp:// or udp:// for serial frames
#> bad-listener.yaml:9: server.listen.echo: datagrams have no line settings; remove echo
#> bad-listener.yaml:10: server.allow_write: /dev/ttyS2 is not the port of a listener for serial frames; write it as it stands in server.listen
#> bad-listener.yaml:10: server.allow_write: the role has no name; write role:operator
