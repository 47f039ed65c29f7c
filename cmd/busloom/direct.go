package main

import (
	"errors"
	"fmt"
	"log/slog"
	"os"

	"github.com/busloom/busloom/cmd/busloom/internal/direct"
	"github.com/busloom/busloom/mapping"
)

// directFlags are the flags with which read and write reach a module without a gateway.
type directFlags struct {
	module       direct.Module
	port, format string
	baud         int
	echo, rs485  bool
	options      []string
}

func (f *clientFlags) addDirectFlags() {
	flags, d := f.cmd.Flags(), &f.direct
	flags.StringVar(&d.port, "port", "", "reach a device without a gateway, on this "+portUsage)
	flags.StringVar(&d.module.Address, "address", "", "the device's address, with --port")
	flags.StringVar(&d.module.Profile, "profile", "", "a built-in profile or a file, with --port")
	flags.StringArrayVar(&d.options, "option", nil, "an option of the profile, as NAME=CHOICE, with --port")
	flags.IntVar(&d.baud, "baud", 9600, "baud rate, with --port")
	flags.StringVar(&d.format, "format", "8N1", "data bits, parity and stop bits, with --port")
	flags.StringVar(&d.module.Protocol, "protocol", "", "rtu, ascii, zlg, adam or text, with --port (default: the profile's only one, or rtu)")
	flags.BoolVar(&d.module.Checksum, "checksum", false, "the text device has its checksum on, with --port")
	flags.BoolVar(&d.echo, "echo", false, "the adapter hears its own bytes, with --port")
	flags.BoolVar(&d.rs485, "rs485", false, "let the kernel switch the transceiver's direction, with --port")
}

// module returns the module that --port reaches, or nil without that flag.
func (f *clientFlags) module(targets []string, count int) (m *direct.Module, err error) {
	flags, d := f.cmd.Flags(), &f.direct
	if !flags.Changed("port") {
		for _, name := range []string{"address", "profile", "option", "baud", "format", "protocol", "checksum", "echo", "rs485"} {
			if flags.Changed(name) {
				return nil, fmt.Errorf("--%s is for reaching a device without a gateway; add --port", name)
			}
		}
		return nil, nil
	}
	for _, name := range []string{"config", "server", "unit"} {
		if flags.Changed(name) {
			return nil, fmt.Errorf("--%s is for a running gateway, and --port goes straight to a device; remove one of the two", name)
		}
	}
	for _, target := range targets {
		if _, notAddress := mapping.ParseAddress(target); notAddress != nil && (flags.Changed("type") || flags.Changed("order") || flags.Changed("count")) {
			return nil, errors.New("--type, --order and --count go with an address; the profile gives a point's")
		}
	}
	m = &d.module
	if m.Line, err = lineConfig(d.port, d.baud, d.format); err != nil {
		return nil, err
	}
	m.Line.Echo, m.Line.RS485 = d.echo, d.rs485
	m.Type, m.Order, m.Count = mapping.Type(f.typ.value), mapping.Order(f.order.value), count
	if flags.Changed("timeout") {
		m.Timeout = f.timeout
	}
	m.Options, err = readSettings(d.options)
	return m, err
}

// hints returns a logger for what a line finds out about a module that fails.
func hints() *slog.Logger {
	return slog.New(slog.NewTextHandler(os.Stderr, &slog.HandlerOptions{
		Level: slog.LevelWarn,
		ReplaceAttr: func(_ []string, a slog.Attr) slog.Attr {
			if a.Key == slog.TimeKey || a.Key == slog.LevelKey {
				return slog.Attr{}
			}
			return a
		},
	}))
}
