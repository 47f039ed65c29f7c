server: { listen: 502, allow: plc1 }
buses:
  north: { port: /dev/ttyUSB0 }
#> listen-without-host.yaml:1: server.allow: "plc1" is neither an IP address nor a range; write 192.0.2.10 or 192.0.2.0/24
#> listen-without-host.yaml:1: server.listen: "502" is not an address and port; write 127.0.0.1:5020 for this computer only, or 0.0.0.0:502 for every network
