buses:
  north: *defaults
#> alias-unknown.yaml:2: there is no anchor &defaults above the alias *defaults
