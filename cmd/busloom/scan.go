package main

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"os"
	"os/signal"
	"syscall"

	"github.com/spf13/cobra"

	"github.com/busloom/busloom/internal/config"
	"github.com/busloom/busloom/internal/scan"
	"github.com/busloom/busloom/serialbus"
)

func scanCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use:   "scan --port PORT",
		Short: "Find the modules on a line, with harmless reads only",
		Long: `Find the modules on a line, in every protocol and with the checksum on and off.
Only harmless reads are sent. Ctrl-C ends the search and keeps what was found.`,
		Example: `  busloom scan --port /dev/ttyUSB0 --output plant.yaml
  busloom scan --port COM3 --baud 9600,19200 --format 8N1,8E1 --addresses 1-8`,
		Args: cobra.NoArgs,
	}
	var plan scan.Plan
	flags := cmd.Flags()
	port := flags.String("port", "", portUsage)
	bauds := flags.IntSlice("baud", []int{9600}, "baud rates to try")
	formats := flags.StringSlice("format", []string{"8N1"}, "formats to try")
	protocols := flags.StringSlice("protocol", []string{"rtu", "ascii", "zlg", "adam"}, "protocols to try")
	addresses := flags.String("addresses", "1-32", "addresses to try, such as 1-8,20")
	flags.DurationVar(&plan.Timeout, "timeout", scan.DefaultTimeout, "how long to wait for each answer")
	rs485 := flags.Bool("rs485", false, "let the kernel switch the transceiver's direction")
	output := flags.StringP("output", "o", "", "write a starter config to this new file")
	require(cmd, "port")

	cmd.RunE = func(cmd *cobra.Command, _ []string) (err error) {
		if plan.Addresses, err = config.ParseAddresses(*addresses); err != nil {
			return fmt.Errorf("--addresses: %w", err)
		}
		for _, name := range *protocols {
			protocol, err := serialbus.ParseProtocol(name)
			if err != nil {
				return fmt.Errorf("--protocol: %w", err)
			}
			plan.Protocols = append(plan.Protocols, protocol)
		}
		for _, baud := range *bauds {
			for _, format := range *formats {
				line, err := lineConfig(*port, baud, format)
				if err != nil {
					return err
				}
				line.RS485 = *rs485
				plan.Lines = append(plan.Lines, line)
			}
		}
		if len(plan.Lines) == 0 || plan.Timeout <= 0 {
			return errors.New("--baud and --format need a value, and --timeout must be more than 0")
		}
		return failed(runScan(cmd.Context(), plan, *output))
	}
	return cmd
}

func runScan(ctx context.Context, plan scan.Plan, output string) error {
	if _, err := os.Lstat(output); err == nil {
		return fmt.Errorf("%s exists already; give --output another name", output)
	}
	ctx, stop := signal.NotifyContext(ctx, os.Interrupt, syscall.SIGTERM)
	defer stop()

	status := func(string) {}
	if info, err := os.Stderr.Stat(); err == nil && info.Mode()&os.ModeCharDevice != 0 {
		status = func(text string) { fmt.Fprintf(os.Stderr, "\r%-79.79s\r", text) }
	}
	plan.Progress = func(p scan.Progress) { status(p.String()) }
	result, err := scan.Run(ctx, plan)
	status("")

	if errors.Is(err, context.Canceled) {
		fmt.Fprintln(os.Stderr, "Stopped before the end; this is what was found.")
		err = nil
	}
	for _, hint := range result.Hints {
		fmt.Fprintln(os.Stderr, "hint:", hint)
	}
	if len(result.Modules) == 0 {
		return cmp.Or(err, errors.New("no module answered; try other rates and formats (--baud 9600,19200 --format 8N1,8E1), more --addresses, or swapping A and B"))
	}
	err = errors.Join(err, result.Print(os.Stdout))
	if output == "" {
		return err
	}
	starter := result.Starter()
	if writing := os.WriteFile(output, starter, 0o644); writing != nil {
		return errors.Join(err, fmt.Errorf("%w; here is the config:\n\n%s", writing, starter))
	}
	fmt.Fprintf(os.Stderr, "Wrote %s. Replace each %s in it, then run: busloom check -c %[1]s\n", output, scan.Marker)
	return err
}
