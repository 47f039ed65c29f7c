package main

import (
	"context"
	"errors"
	"log/slog"
	"os"
	"path/filepath"
	"strings"
	"time"

	"github.com/spf13/cobra"

	"github.com/busloom/busloom/cmd/busloom/internal/client"
	"github.com/busloom/busloom/cmd/busloom/internal/demo"
	"github.com/busloom/busloom/cmd/busloom/internal/listing"
	"github.com/busloom/busloom/gateway"
	"github.com/busloom/busloom/internal/config"
	"github.com/busloom/busloom/internal/wire/modbus"
)

func demoCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use:   "demo",
		Short: "Serve a small plant of simulated devices; needs no hardware",
		Args:  cobra.NoArgs,
	}
	options := gateway.Options{Simulate: true}
	listen := cmd.Flags().String("listen", config.DefaultListen, "address to serve Modbus TCP on")
	http := cmd.Flags().String("http", demo.DefaultHTTP, "address of the status page, or off")
	cmd.Flags().BoolVar(&options.Trace, "trace", false, "log every frame")
	faults := cmd.Flags().Bool("faults", false, "have a dead, a slow and a flaky device, and a client that asks for a wrong address")
	log := logFlags(cmd)

	cmd.RunE = func(cmd *cobra.Command, _ []string) error {
		if !cmd.Flags().Changed("http") {
			*http = demo.FreeHTTP(cmd.Context())
		}
		source := demo.Config(*listen, *http)
		if *faults {
			source, options.Disturb = demo.WithFaults(source), demo.Faults()
		}
		plant, err := config.Parse(demo.File, source)
		if err != nil {
			return err
		}
		options.Logger = log.logger(os.Stderr)
		var printing error
		load := func() (*gateway.Config, error) { return gateway.ParseConfig(demo.File, source) }
		err = serve(load, nil, options, visitor{greet: func(g *gateway.Gateway) {
			firstClient(cmd.Context(), g.Addrs()[0].String())
			if *faults {
				go wrongClient(cmd.Context(), g.Addrs()[0].String())
			}
			printing = listing.Table(os.Stdout, plant)
			demo.Suggest(os.Stdout, programName(), g.Addrs()[0], g.HTTPAddr())
		}})
		return failed(errors.Join(err, printing))
	}
	return cmd
}

// A visitor has started the demo, and is greeted once it serves.
type visitor struct {
	parent
	greet func(*gateway.Gateway)
}

func (v visitor) serving(g *gateway.Gateway, log *slog.Logger) func() {
	v.greet(g)
	return v.parent.serving(g, log)
}

// firstClient asks for every device once, which is what starts polling under poll_for.
func firstClient(ctx context.Context, server string) {
	c, err := client.Dial(ctx, server, 5*time.Second)
	if err != nil {
		return // the user's own first read starts it then
	}
	defer c.Close()
	for _, request := range demo.FirstRequests() {
		_, _ = c.Exchange(1, request)
	}
}

// wrongClient asks for a wrong address until the gateway has gone.
func wrongClient(ctx context.Context, server string) {
	c, err := client.Dial(ctx, server, 5*time.Second)
	if err != nil {
		return
	}
	defer c.Close()
	for {
		if _, err := c.Exchange(1, demo.WrongRequest()); !errors.Is(err, modbus.IllegalAddress) {
			return
		}
		time.Sleep(10 * time.Second)
	}
}

// programName is what the user types to start this program.
func programName() string {
	if strings.Contains(filepath.ToSlash(os.Args[0]), "/go-build") {
		return "go run ./cmd/busloom"
	}
	return os.Args[0]
}
