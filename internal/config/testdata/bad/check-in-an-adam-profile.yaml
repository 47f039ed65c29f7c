buses:
  a: { port: /dev/ttyUSB0 }
devices:
  m: { bus: a, address: 1, profile: profiles/check-in-adam.yaml }
#> profiles/check-in-adam.yaml:2: check: check is for protocol text; add that to protocols, or remove check
#> profiles/check-in-adam.yaml:3: refusals: a refusal has no {value}; skip a number with {number}
#> profiles/check-in-adam.yaml:3: refusals: refusals is for protocol text; add that to protocols, or remove refusals
