package main

import (
	"context"
	"errors"
	"fmt"
	"os"
	"strings"

	"github.com/spf13/cobra"

	"github.com/busloom/busloom/cmd/busloom/internal/watch"
	"github.com/busloom/busloom/gateway"
	"github.com/busloom/busloom/internal/config"
	"github.com/busloom/busloom/internal/port"
	"github.com/busloom/busloom/serialbus"
)

// asFlags rewords the errors of the config that stands for the flags.
var asFlags = strings.NewReplacer("flags:1: server.listen", "--listen", "flags:2: http.listen", "--http", "flags:3: buses.line.passthrough", "--protocol", "flags:3: buses.line.", "--")

func runCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use:   "run (-c FILE | --port PORT)",
		Short: "Run the gateway",
		Long: `Run the gateway from a config file, or with --port pass every unit id through to
the same address on one bus. SIGHUP reloads the config file, and with --watch
so does saving it. SIGINT and SIGTERM finish the transaction on the wire and exit.
The log goes to standard error.`,
		Example: `  busloom run -c plant.yaml
  busloom run -c plant.yaml --simulate --watch --http 127.0.0.1:8502
  busloom run --port /dev/ttyUSB0 --baud 19200 --listen 0.0.0.0:502`,
		Args: noArgs("-c"),
	}
	var options gateway.Options
	flags := cmd.Flags()
	file := flags.StringP("config", "c", "", "config file")
	flags.BoolVar(&options.Simulate, "simulate", false, "put simulated devices in place of the real ones")
	flags.BoolVar(&options.Trace, "trace", false, "log every frame")
	flags.BoolVar(&options.LogWrites, "log-writes", false, "log every write with its client, target, value and outcome")
	name := flags.String("port", "", portUsage)
	baud := flags.Int("baud", 9600, "baud rate, with --port")
	format := flags.String("format", "8N1", "data bits, parity and stop bits, with --port")
	protocol := choiceFlag(cmd, "protocol", "protocol, with --port", "rtu", "ascii")
	timeout := flags.Duration("timeout", 0, "how long to wait for a reply, with --port (default 300ms, and more for a device that needs it)")
	retries := flags.Int("retries", 1, "further attempts of a read that gets no reply, with --port")
	echo := flags.Bool("echo", false, "the adapter hears its own bytes, with --port")
	rs485 := flags.Bool("rs485", false, "let the kernel switch the transceiver's direction, with --port")
	lenient := flags.Bool("lenient", false, "pass requests and replies that bend the standard, with --port")
	poll := choiceFlag(cmd, "poll", "read ahead what clients repeat, with --port", "off", "auto")
	listen := flags.StringSlice("listen", []string{config.DefaultListen}, "where to serve, with --port: host:port for Modbus TCP, modbus-udp://, tcp:// or udp:// before it, or a serial port")
	http := flags.String("http", "off", "address of the status page; with -c it takes the place of http.listen")
	watching := flags.Bool("watch", false, "reload when the config, one of its profiles or a TLS file changes")
	log := logFlags(cmd)

	cmd.RunE = func(cmd *cobra.Command, _ []string) error {
		options.Logger = log.logger(os.Stderr)
		if *file != "" {
			for _, flag := range []string{"port", "baud", "format", "protocol", "timeout", "retries", "echo", "rs485", "lenient", "poll", "listen"} {
				if flags.Changed(flag) {
					return errors.New("--" + flag + " is for running without a config; with -c, set it in the file")
				}
			}
			if !flags.Changed("http") {
				http = nil
			}
			return runFile(cmd.Context(), *file, http, *watching, options, parent{})
		}
		if *watching {
			return errors.New("--watch needs a config; give it with -c FILE")
		}
		if *name == "" {
			return fmt.Errorf("give a config with -c FILE, or a port to pass through with --port (%s)", port.Existing())
		}
		line, err := lineConfig(*name, *baud, *format)
		if err != nil {
			return err
		}
		line.Echo, line.RS485 = *echo, *rs485
		like := serialbus.Device{Protocol: serialbus.Protocol(protocol.value), Timeout: *timeout, LearnTimeout: !flags.Changed("timeout"), Lenient: *lenient}
		plain, err := gateway.ParseConfig("flags", config.PassThrough(line, like, *retries, poll.value, *listen, *http))
		if err != nil {
			return errors.New(asFlags.Replace(err.Error()))
		}
		return failed(serve(func() (*gateway.Config, error) { return plain, nil }, nil, options, parent{}))
	}
	return cmd
}

// runFile serves a config file. HTTP, if not nil, overrides its http.listen.
func runFile(ctx context.Context, file string, http *string, watching bool, options gateway.Options, by supervisor) error {
	if http != nil {
		if _, err := (config.Config{}).WithHTTP(*http); err != nil {
			return fmt.Errorf("--http: %w", err)
		}
	}
	load := func() (*gateway.Config, error) {
		c, err := gateway.LoadConfig(file)
		if err != nil || http == nil {
			return c, err
		}
		return c.WithHTTP(*http)
	}
	if !watching {
		return failed(serve(load, nil, options, by))
	}
	files := func() []string { return config.Files(file) }
	loadWhole := func() (c *gateway.Config, err error) {
		err = watch.Steady(files(), func() error { c, err = load(); return err })
		return c, err
	}
	return failed(serve(loadWhole, watch.Changes(ctx, files), options, by))
}
