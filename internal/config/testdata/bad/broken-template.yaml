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
          send: "#AA"
          reply: ">{value"
#> broken-template.yaml:12: devices.oven.points.level.read.send: the command "#AA" needs {AA}, the address, after its #
#> broken-template.yaml:13: devices.oven.points.level.read.reply: the braces of ">{value" do not pair up
