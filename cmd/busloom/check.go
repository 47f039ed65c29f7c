package main

import (
	"errors"
	"fmt"
	"io"
	"os"

	"github.com/spf13/cobra"

	"github.com/busloom/busloom/cmd/busloom/internal/listing"
	"github.com/busloom/busloom/internal/config"
)

func checkCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use:     "check -c FILE",
		Short:   "Check a config without opening a port, and print its register map",
		Example: "  busloom check -c plant.yaml\n  busloom check -c plant.yaml --format csv > registers.csv",
		Args:    noArgs("-c"),
	}
	file := cmd.Flags().StringP("config", "c", "", "config file")
	format := choiceFlag(cmd, "format", "form of the register map", "table", "csv", "json")

	cmd.RunE = func(*cobra.Command, []string) error {
		if *file == "" {
			return errors.New("give the config with -c FILE")
		}
		c, err := config.Load(*file)
		if err != nil {
			return failed(err)
		}
		printers := map[string]func(io.Writer, *config.Config) error{"table": listing.Table, "csv": listing.CSV, "json": listing.JSON}
		err = printers[format.value](os.Stdout, c)
		for _, warning := range c.Warnings {
			fmt.Fprintln(os.Stderr, warning)
		}
		return failed(err)
	}
	return cmd
}
