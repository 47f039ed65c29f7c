package main

import (
	"cmp"
	"errors"
	"fmt"
	"net"
	"time"

	"github.com/spf13/cobra"

	"github.com/busloom/busloom/cmd/busloom/internal/client"
	"github.com/busloom/busloom/internal/config"
	"github.com/busloom/busloom/mapping"
)

// clientFlags are the flags that read and write share.
type clientFlags struct {
	cmd          *cobra.Command
	file, server string
	unit         uint8
	timeout      time.Duration
	typ, order   *choice
	direct       directFlags
}

func addClientFlags(cmd *cobra.Command) *clientFlags {
	f := &clientFlags{cmd: cmd}
	flags := cmd.Flags()
	flags.StringVarP(&f.file, "config", "c", "", "the gateway's config, for its address and the names of its points")
	flags.StringVar(&f.server, "server", "", "the gateway's address (default: the config's, or "+config.DefaultListen+")")
	flags.Uint8Var(&f.unit, "unit", 1, "unit id of an address; with -c the default is the map's")
	flags.DurationVar(&f.timeout, "timeout", 10*time.Second, "how long to wait for the gateway; if given with --port, for the device")
	f.typ = choiceFlag(cmd, "type", "type of the registers at an address", "uint16", "int16", "uint32", "int32", "uint64", "int64", "float32", "float64")
	f.order = choiceFlag(cmd, "order", "byte order of the registers at an address", "ABCD", "CDAB", "BADC", "DCBA")
	f.addDirectFlags()
	return f
}

// with connects, finds what a target stands for, and calls use. Count is how
// many values an address stands for.
func (f *clientFlags) with(target string, count int, use func(*client.Client, []client.Item) error) error {
	at, notAddress := mapping.ParseAddress(target)
	flags := f.cmd.Flags()
	typed := flags.Changed("type") || flags.Changed("order")
	switch _, _, noPort := net.SplitHostPort(cmp.Or(f.server, config.DefaultListen)); {
	case notAddress != nil && !client.IsName(target):
		return notAddress
	case notAddress != nil && (typed || flags.Changed("unit") || flags.Changed("count")):
		return errors.New("--type, --order, --unit and --count go with an address; the map gives a point's")
	case notAddress == nil && at.Table.Bits() && typed:
		return fmt.Errorf("%s is a bit; remove --type and --order", at)
	case noPort != nil:
		return fmt.Errorf("--server needs a host and a port, as in %s:502", f.server)
	}

	var plant *config.Config
	server := config.DefaultListen
	if f.file != "" {
		var err error
		if plant, err = config.Load(f.file); err != nil {
			return failed(err)
		}
		if server, err = client.ServerOf(plant); err != nil && f.server == "" {
			return failed(err)
		}
		if !flags.Changed("unit") {
			f.unit = plant.Server.Unit
		}
	}
	c, err := client.Dial(f.cmd.Context(), cmp.Or(f.server, server), f.timeout)
	if err != nil {
		return failed(err)
	}
	defer c.Close()
	c.Plant = plant

	var items []client.Item
	if notAddress == nil {
		items, err = client.ByAddress(f.unit, at, count, mapping.Type(f.typ.value), mapping.Order(f.order.value))
	} else {
		items, err = c.ByName(target)
	}
	if err != nil {
		return failed(err)
	}
	return failed(use(c, items))
}
