package main

import (
	"errors"
	"os"

	"github.com/spf13/cobra"

	"github.com/busloom/busloom/cmd/busloom/internal/client"
	"github.com/busloom/busloom/internal/table"
)

func readCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use:   "read POINT|ADDRESS...",
		Short: "Read from a running gateway",
		Long: `Read from a running gateway, as a PLC would. A point is shown in its engineering
unit, and an address as the number that is there.`,
		Example: `  busloom read -c plant.yaml oven.ai
  busloom read input.0 --count 5
  busloom read 40001 --type float32 --server 192.0.2.10:502`,
		Args: atLeast(1),
	}
	flags := addClientFlags(cmd)
	count := cmd.Flags().Uint16("count", 1, "values to read from an address on")

	cmd.RunE = func(_ *cobra.Command, targets []string) (err error) {
		if *count == 0 {
			return errors.New("--count must be at least 1")
		}
		values := table.New()
		for i := 0; i < len(targets) && err == nil; i++ {
			err = flags.with(targets[i], int(*count), func(c *client.Client, items []client.Item) error { return c.Read(items, values) })
		}
		return errors.Join(err, failed(table.Print(os.Stdout, values)))
	}
	return cmd
}
