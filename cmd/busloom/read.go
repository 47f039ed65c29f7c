package main

import (
	"errors"
	"os"

	"github.com/spf13/cobra"

	"github.com/busloom/busloom/cmd/busloom/internal/client"
	"github.com/busloom/busloom/internal/table"
	"github.com/busloom/busloom/internal/wire/modbus"
)

func readCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use:   "read POINT|ADDRESS...",
		Short: "Read from a running gateway, or straight from a device",
		Long: `Read from a running gateway, as a PLC would. A point is shown in its engineering
unit, and an address as the number that is there.

With --port no gateway and no config are needed: it reads the named points of one
device, or all of them, by its profile.`,
		Example: `  busloom read -c plant.yaml oven.ai
  busloom read input.0 --count 5
  busloom read 40001 --type float32 --server 192.0.2.10:502
  busloom read --port /dev/ttyUSB0 --address 1 --profile sdm120 voltage`,
	}
	flags := addClientFlags(cmd)
	count := cmd.Flags().Uint16("count", 1, "values to read from an address on")

	cmd.RunE = func(cmd *cobra.Command, targets []string) error {
		module, err := flags.module(targets, int(*count))
		values := table.New()
		switch {
		case err != nil:
			return err
		case *count == 0:
			return errors.New("--count must be at least 1")
		case module != nil:
			err = failed(module.Read(cmd.Context(), targets, hints(), values))
		case len(targets) == 0:
			return atLeast(1)(cmd, targets)
		default:
			err = readAll(flags, targets, int(*count), values)
		}
		return errors.Join(err, failed(table.Print(os.Stdout, values)))
	}
	return cmd
}

// readAll reads from a gateway. It goes on past a target that gets an exception.
func readAll(flags *clientFlags, targets []string, count int, values *table.Table) (failures error) {
	for _, target := range targets {
		err := flags.with(target, count, func(c *client.Client, items []client.Item) error { return c.Read(items, values) })
		failures = errors.Join(failures, err)
		if _, answered := errors.AsType[modbus.Exception](err); err != nil && !answered {
			break
		}
	}
	return failures
}
