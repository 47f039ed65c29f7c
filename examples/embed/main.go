// Embed is a program with a Busloom gateway inside it. It runs on simulated
// devices; without Simulate it would open the port.
package main

import (
	"context"
	"fmt"
	"io"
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
  relays: { bus: north, address: 2, profile: adam-4050 }
map:
  - { at: input.0, from: levels.ai }
  - { at: coil.0, from: relays.do }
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

	if err := control(ctx, g, os.Stdout); err != nil {
		return err
	}
	fmt.Println("try: busloom read coil.0 --count 8 --server", g.Addrs()[0])
	<-ctx.Done()
	return nil
}

// control reads a level, and starts a pump.
func control(ctx context.Context, g *gateway.Gateway, out io.Writer) error {
	level, err := g.Read(ctx, "levels.ai.0")
	if err != nil {
		return err
	}
	if err := g.Write(ctx, "relays.do.3", 1); err != nil {
		return err
	}
	_, err = fmt.Fprintf(out, "the level is %.3f, and relay 3 is on\n", level[0])
	return err
}
