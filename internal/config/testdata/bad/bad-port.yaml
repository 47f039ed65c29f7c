buses:
  a: { port: 'tcp://192.0.2.1' }
  b: { port: 'http://192.0.2.1:502' }
  c: { baud: 9600 }
  d: { port: COM3, format: 8X1 }
#> bad-port.yaml:2: buses.a.port: "tcp://192.0.2.1" needs a host and a port number, as in tcp://192.0.2.10:502
#> bad-port.yaml:3: buses.b.port: unknown kind of port "http://"; use tcp://, udp://, modbus-tcp:// or modbus-udp://
#> bad-port.yaml:4: buses.c: port is missing; add it, as in port: /dev/ttyUSB0
#> bad-port.yaml:5: buses.d.format: "8X1" is not a serial format; give data bits (7 or 8), parity (N, E or O) and stop bits (1 or 2), as in 8N1
