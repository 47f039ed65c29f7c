buses:
  north: { port: /dev/ttyUSB0 }
devices:
  oven:
    bus: north
    address: 1
    poll_for: 5s
#> poll-for-without-poll.yaml:7: devices.oven.poll_for: poll_for limits polling, and there is none; add poll, as in poll: 500ms
