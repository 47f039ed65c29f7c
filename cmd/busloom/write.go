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
		Short: "Write through a running gateway",
		Long: `Write through a running gateway, as a PLC would. A point takes values in its
engineering unit, and an address the number to put there. Success, which prints
nothing, means that the device has acknowledged the write.`,
		Example: `  busloom write -c plant.yaml valves.ao.0 7.5
  busloom write coil.0 1 0
  busloom write 40001 --type float32 7.5`,
		Args: atLeast(2),
	}
	flags := addClientFlags(cmd)
	cmd.RunE = func(_ *cobra.Command, args []string) error {
		target, values := args[0], args[1:]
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
