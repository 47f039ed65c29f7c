// Embed is a program with a Busloom gateway inside it. It runs on a simulated
// module; without Simulate it would open the port.
package main

import (
	"context"
	"fmt"
	"log"
	"log/slog"
	"os"
	"os/signal"

	"github.com/busloom/busloom/gateway"
)

const plant = `
server: { listen: 127.0.0.1:0 }
buses:
  north: { port: /dev/ttyUSB0 }
devices:
  levels: { bus: north, address: 1, profile: adam-4017 }
map:
  - { at: input.0, from: levels.ai }
`

func main() {
	if err := run(); err != nil {
		log.Fatal(err)
	}
}

func run() error {
	ctx, stop := signal.NotifyContext(context.Background(), os.Interrupt)
	defer stop()

	config, err := gateway.ParseConfig("plant.yaml", []byte(plant))
	if err != nil {
		return err
	}
	g, err := gateway.Start(config, gateway.Options{Logger: slog.Default(), Simulate: true})
	if err != nil {
		return err
	}
	defer g.Close()

	fmt.Println("try: busloom read input.0 --type float32 --count 8 --server", g.Addrs()[0])
	<-ctx.Done()
	return nil
}
