server: { listen: 127.0.0.1:5020 }
http: { listen: 127.0.0.1:5020 }
buses: { a: { port: x } }
#> page-on-a-listener.yaml:1: server.listen: 127.0.0.1:5020 is also the port of http.listen; give the status page its own, such as 8502
