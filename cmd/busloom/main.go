// Busloom is a Modbus TCP gateway and protocol translator for serial devices
// that speak Modbus RTU, Modbus ASCII, ZLG Custom-ASCII, ADAM ASCII or any other text.
//
// Try it with "busloom demo", and see "busloom help" for the commands.
package main

import (
	"errors"
	"fmt"
	"os"

	"github.com/spf13/cobra"

	"github.com/busloom/busloom/internal/version"
)

func main() {
	root := &cobra.Command{
		Use:           "busloom",
		Short:         "A Modbus gateway for serial devices that speak Modbus, ADAM, ZLG or any other text",
		Version:       version.String(),
		SilenceErrors: true,
		SilenceUsage:  true,
	}
	cobra.EnableCommandSorting = false
	root.AddCommand(demoCommand(), runCommand(), checkCommand(), readCommand(), writeCommand(),
		portsCommand(), scanCommand(), sendCommand(), profilesCommand(), importCommand(), serviceCommand(), versionCommand())
	refuseUnknownTopics(root)
	root.SetArgs(protectNegativeValues(os.Args[1:]))

	cmd, err := root.ExecuteC()
	if err == nil {
		return
	}
	fmt.Fprintln(os.Stderr, err)
	if _, failed := errors.AsType[failure](err); failed {
		os.Exit(1)
	}
	fmt.Fprintf(os.Stderr, "See %s --help.\n", cmd.CommandPath())
	os.Exit(2)
}

// refuseUnknownTopics makes a wrong word after help or completion an error of usage.
// Cobra would print some help and succeed.
func refuseUnknownTopics(root *cobra.Command) {
	root.InitDefaultHelpCmd()
	root.InitDefaultCompletionCmd()
	for _, cmd := range root.Commands() {
		switch cmd.Name() {
		case "help":
			cmd.Args = func(_ *cobra.Command, args []string) error {
				_, _, err := root.Find(args)
				return err
			}
		case "completion":
			cmd.RunE = func(cmd *cobra.Command, _ []string) error { return cmd.Help() }
		}
	}
}

// A failure is an error in carrying a command out. All others are in its usage.
type failure struct{ error }

func (f failure) Unwrap() error { return f.error }

func failed(err error) error {
	if err == nil {
		return nil
	}
	return failure{err}
}
