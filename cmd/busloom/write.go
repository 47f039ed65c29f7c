package main

import (
	"regexp"
	"slices"

	"github.com/spf13/cobra"

	"github.com/busloom/busloom/cmd/busloom/internal/client"
)

func writeCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use:   "write POINT|ADDRESS VALUE...",
		Short: "Write through a running gateway, or straight to a device",
		Long: `Write through a running gateway, as a PLC would. A point takes values in its
engineering unit, and an address the number to put there. Success, which prints
nothing, means that the device has acknowledged the write.

With --port no gateway and no config are needed: it writes a point of one device,
by its profile.`,
		Example: `  busloom write -c plant.yaml valves.ao.0 7.5
  busloom write coil.0 1 0
  busloom write 40001 --type float32 7.5
  busloom write --port /dev/ttyUSB0 --address 1 --profile zhaio44rm address 7`,
		Args: atLeast(2),
	}
	flags := addClientFlags(cmd)
	cmd.RunE = func(cmd *cobra.Command, args []string) error {
		target, values := args[0], args[1:]
		if module, err := flags.module(args[:1], len(values)); err != nil {
			return err
		} else if module != nil {
			return failed(module.Write(cmd.Context(), target, values, hints()))
		}
		return flags.with(target, len(values), func(c *client.Client, items []client.Item) error { return c.Write(items, values) })
	}
	return cmd
}

var negativeNumber = regexp.MustCompile(`^-\.?\d`)

// protectNegativeValues keeps the values of a write from being taken for flags.
func protectNegativeValues(args []string) []string {
	args = slices.Clone(args)
	for i, arg := range args {
		if args[0] == "write" && negativeNumber.MatchString(arg) {
			args[i] = " " + arg
		}
	}
	return args
}
