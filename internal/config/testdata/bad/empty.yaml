# nothing yet
#> empty.yaml:1: the file is empty
