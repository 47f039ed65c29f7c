```yaml
buses:
  north: { port: COM3 }
```
#> markdown-fence.yaml:1: this line is a Markdown fence; remove it
#> markdown-fence.yaml:4: this line is a Markdown fence; remove it
