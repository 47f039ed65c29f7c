package main

import (
	"fmt"
	"os"
	"strings"

	"github.com/spf13/cobra"

	"github.com/busloom/busloom/cmd/busloom/internal/importer"
	"github.com/busloom/busloom/mapping"
)

func importCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use:   "import FILE",
		Short: "Turn a register list in CSV, TSV or XLSX into a profile",
		Long: `Turn a maker's register list in CSV, TSV or XLSX into a profile, on standard
output. How addresses count, the table, the direction of a scale and the order of
bytes are never guessed: where the list does not say them, a flag has to.
A row that cannot be converted stays as a comment, with the reason.`,
		Example: `  busloom import meter.csv > meter.yaml
  busloom import meter.xlsx --addresses wire --table holding --scale divide --order ABCD
  busloom import meter.xlsx --sheet Registers --column address=Start --column name=Signal`,
		Args: cobra.MatchAll(atLeast(1), cobra.MaximumNArgs(1)),
	}
	var options importer.Options
	flags := cmd.Flags()
	addresses := openChoiceFlag(cmd, "addresses", "whether addresses are sent as they are, or count from 1 as 40001 does", importer.Wire, importer.Reference)
	tables := flags.StringSlice("table", nil, "the table: holding, input, coil or discrete; for registers and bits give two, as in holding,coil")
	scale := openChoiceFlag(cmd, "scale", "what to do with a register and its factor", importer.Multiply, importer.Divide)
	order := openChoiceFlag(cmd, "order", "byte order of values that have several registers", "ABCD", "CDAB", "BADC", "DCBA")
	flags.StringVar(&options.Sheet, "sheet", "", "the workbook's sheet, by name or number (default: the one that has a list)")
	flags.StringVar(&options.Encoding, "encoding", "", "a text's encoding, if it is none of UTF-8, UTF-16, GBK and Windows-1252")
	columns := flags.StringArray("column", nil, "what a column holds, and its heading or number, as in address=Register")

	cmd.RunE = func(_ *cobra.Command, args []string) error {
		options.Addresses, options.Scale, options.Order = addresses.value, scale.value, mapping.Order(order.value)
		for _, name := range *tables {
			at, err := mapping.ParseAddress(strings.TrimSpace(name) + ".0")
			if err != nil {
				return fmt.Errorf("--table: %w", err)
			}
			options.Tables = append(options.Tables, at.Table)
		}
		for _, text := range *columns {
			column, err := importer.ParseColumn(text)
			if err != nil {
				return fmt.Errorf("--column: %w", err)
			}
			options.Columns = append(options.Columns, column)
		}
		result, err := importer.File(args[0], options)
		if err != nil {
			return failed(err)
		}
		if _, err := os.Stdout.Write(result.Profile); err != nil {
			return failed(err)
		}
		fmt.Fprintf(os.Stderr, "%d rows converted into %d points, %d left as comments.\n", result.Converted, result.Points, result.Left)
		for _, note := range result.Notes {
			fmt.Fprintln(os.Stderr, note)
		}
		return nil
	}
	return cmd
}
