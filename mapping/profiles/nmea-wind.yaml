version: 1
title: NMEA 0183 wind sensors that send MWV
protocols: [text]

notes:
  - The sensor sends unasked, so give it its own bus. Most use 4800 baud.
  - Only the relative wind (R) is read, from any talker. Other sentences are skipped.
  - A sentence with status V is a fault. A speed whose unit differs from the option gives exception 0B.

options:
  unit:
    doc: the unit in which the sensor sends the speed
    choices: [kn, m/s, km/h]
    aliases: { N: kn, knots: kn, M: m/s, K: km/h }
    default: kn

check: xor-hex

x-read: &read
  faults: ["${(}{talker:2}MWV,{*},R,{*},V{)}*{check}\r\n", "${(}{talker:2}MWV,,,{*},V{)}*{check}\r\n"]

points:
  speed:
    doc: wind speed
    field: number
    cases:
      - { if: { unit: kn }, unit: kn, read: { <<: *read, reply: "${(}{talker:2}MWV,{*},R,{value},N,A{)}*{check}\r\n" } }
      - { if: { unit: m/s }, unit: m/s, read: { <<: *read, reply: "${(}{talker:2}MWV,{*},R,{value},M,A{)}*{check}\r\n" } }
      - { if: { unit: km/h }, unit: km/h, read: { <<: *read, reply: "${(}{talker:2}MWV,{*},R,{value},K,A{)}*{check}\r\n" } }
  angle:
    doc: where the wind comes from, clockwise from the sensor's mark
    unit: °
    range: [0, 360]
    read: { <<: *read, reply: "${(}{talker:2}MWV,{value:number},R,{*},A{)}*{check}\r\n" }
