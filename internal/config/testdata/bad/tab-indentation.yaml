buses:
	north: { port: /dev/ttyUSB0 }
#> tab-indentation.yaml:2: this line is indented with a tab; use spaces
