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
        read: { send: "#{AA}", reply: ">{data:7}" }
#> reply-without-value.yaml:9: devices.oven.points.level: a read needs a reply with {value} in it
