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
        read:
          send: #01
          reply: !01
#> unquoted-command.yaml:12: devices.oven.points.level.read.send: the value is empty; if you wrote one, quote it, since YAML gives # ! > & @ % and braces a meaning of their own
#> unquoted-command.yaml:13: devices.oven.points.level.read.reply: the value is empty; if you wrote one, quote it, since YAML gives # ! > & @ % and braces a meaning of their own
