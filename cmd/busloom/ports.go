package main

import (
	"cmp"
	"fmt"
	"os"

	"github.com/spf13/cobra"

	"github.com/busloom/busloom/internal/port"
	"github.com/busloom/busloom/internal/table"
)

func portsCommand() *cobra.Command {
	return &cobra.Command{
		Use:   "ports",
		Short: "List this computer's serial ports, without opening them",
		Long: `List this computer's serial ports, without opening them. In a config, use a port's
stable name: it stays the same when adapters are plugged in another order.`,
		Args: cobra.NoArgs,
		RunE: func(*cobra.Command, []string) error {
			list := table.New("PORT", "STABLE NAME", "ADAPTER")
			for _, p := range port.List() {
				list.Add(p.Name, cmp.Or(p.Stable, "-"), cmp.Or(p.Adapter, "-"))
			}
			if len(list.Rows) == 0 {
				fmt.Fprintln(os.Stderr, "This computer has no serial port. Plug the adapter in, and check that its driver is installed.")
			}
			return failed(table.Print(os.Stdout, list))
		},
	}
}
