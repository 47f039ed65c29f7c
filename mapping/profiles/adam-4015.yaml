version: 1
title: Advantech ADAM-4015, 6 RTD inputs
protocols: [adam]

notes:
  - An open sensor, a reading out of range and a disabled channel are faults.
  - Prefer the engineering format. In hex, FFFF and 0000 mean out of range and are faults, although each is also a valid reading.
  - Check that the format option matches the device. Replies in percent look like replies in the engineering format.

identify:
  names: ["4015"]
  formats: [engineering, percent, hex]

options:
  format:
    doc: data format
    choices: [engineering, percent, hex]
    default: engineering
  range:
    doc: input range in °C, by name or by its code; needed for percent and hex
    choices: [0..100, 0..200, 0..400, -30..120, -40..160, -50..150, -50..200, -80..100, -200..200]
    aliases:
      { "20": -50..150, "21": 0..100, "22": 0..200, "23": 0..400, "24": -200..200,
        "25": -50..150, "26": 0..100, "27": 0..200, "28": 0..400, "29": -200..200,
        "2A": -40..160, "2B": -30..120, "2C": -80..100, "2D": 0..100, "33": -50..200 }
    channels: ai
    cases:
      - { if: { format: engineering }, optional: true }

points:
  ai:
    doc: temperatures
    count: 6
    unit: °C
    field: decimal
    read: { send: "#{AA}", reply: ">{value}" }
    faults: ["+9999", "-0000", "+999999", "-999999", "-000000", "+888888", "-888888", "+9999.9", "-9999.9", "       "]
    cases:
      - { if: { range: 0..100 }, range: [0, 100] }
      - { if: { range: 0..200 }, range: [0, 200] }
      - { if: { range: 0..400 }, range: [0, 400] }
      - { if: { range: -30..120 }, range: [-30, 120] }
      - { if: { range: -40..160 }, range: [-40, 160] }
      - { if: { range: -50..150 }, range: [-50, 150] }
      - { if: { range: -50..200 }, range: [-50, 200] }
      - { if: { range: -80..100 }, range: [-80, 100] }
      - { if: { range: -200..200 }, range: [-200, 200] }

      - if: { format: percent }
        raw: [0, 100]
        inferred: in percent, 0 to 100 covers the range from end to end, as on the ADAM-4013
      - if: { format: hex }
        type: int16
        field: hex4
        raw: [-32768, 32767]
        faults: ["FFFF", "0000", "    "]
        inferred: in hex, a range runs to 7FFF from 0000 if it starts at 0 °C and from 8000 if it starts below, as on the ADAM-4013
      - { if: { format: hex, range: [0..100, 0..200, 0..400] }, raw: [0, 32767] }
