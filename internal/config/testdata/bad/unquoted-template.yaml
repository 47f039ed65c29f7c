buses:
  north: { port: /dev/ttyUSB0 }
devices:
  oven:
    bus: north
    address: 1
    protocol: adam
    points:
      level:
        field: decimal
        read: { send: @{AA}, reply: >{value} }
#> unquoted-template.yaml:11: a command or reply here is not in quotes; quote it, since YAML gives # ! > & @ % and braces a meaning of their own
