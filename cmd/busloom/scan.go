package main

import (
	"bytes"
	"cmp"
	"context"
	"errors"
	"fmt"
	"os"
	"os/signal"
	"syscall"

	"github.com/spf13/cobra"
	"golang.org/x/term"

	"github.com/busloom/busloom/cmd/busloom/internal/scan"
	"github.com/busloom/busloom/internal/config"
	"github.com/busloom/busloom/serialbus"
)

func scanCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use:   "scan --port PORT",
		Short: "Find the devices on a bus, with harmless reads only",
		Long: `Find the devices on a bus, in every protocol and with the checksum on and off.
Only harmless reads are sent. Ctrl-C ends the search and keeps what was found.`,
		Example: `  busloom scan --port /dev/ttyUSB0 --output plant.yaml
  busloom scan --port COM3 --baud 9600,19200 --format 8N1,8E1 --addresses 1-8`,
		Args: noArgs("--port"),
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

	cmd.RunE = func(cmd *cobra.Command, _ []string) (err error) {
		if plan.Addresses, err = config.ParseAddresses(*addresses); err != nil {
			return fmt.Errorf("--addresses: %w", err)
		}
		for _, name := range *protocols {
			protocol, err := serialbus.ParseProtocol(name)
			if err != nil {
				return fmt.Errorf("--protocol: %w", err)
			}
			if protocol == serialbus.Text {
				return fmt.Errorf("--protocol: devices with %s share no command to look for; ask yours with busloom send", protocol)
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

	status := func(text string) {
		if width, _, err := term.GetSize(int(os.Stderr.Fd())); err == nil {
			width = max(cmp.Or(width, 80)-1, 1)
			fmt.Fprintf(os.Stderr, "\r%-*.*s\r", width, width, text)
		}
	}
	var reached scan.Progress
	plan.Progress = func(p scan.Progress) { reached = p; status(p.String()) }
	result, err := scan.Run(ctx, plan)
	status("")

	for _, hint := range result.Hints {
		fmt.Fprintln(os.Stderr, "hint:", hint)
	}
	stopped := errors.Is(err, context.Canceled)
	if stopped {
		fmt.Fprintf(os.Stderr, "Stopped at %s. The protocols are tried one after another, so later ones were not searched.\n", reached.Trying)
		err = nil
	}
	switch {
	case len(result.Modules) > 0:
		return errors.Join(err, result.Print(os.Stdout), writeStarter(&result, output))
	case stopped || len(result.Hints) > 0:
		return cmp.Or(err, errors.New("no device was found"))
	}
	return cmp.Or(err, errors.New("no device answered; try other rates and formats (--baud 9600,19200 --format 8N1,8E1), more --addresses, or swapping A and B"))
}

func writeStarter(result *scan.Result, output string) error {
	if output == "" {
		return nil
	}
	starter := result.Starter()
	if err := os.WriteFile(output, starter, 0o644); err != nil {
		return fmt.Errorf("%w; here is the config:\n\n%s", err, starter)
	}
	next := "Next"
	if bytes.Contains(starter, []byte(scan.Marker)) {
		next = "Replace each " + scan.Marker + " in it, then"
	}
	fmt.Fprintf(os.Stderr, "Wrote %s. %s run: busloom check -c %[1]s\n", output, next)
	return nil
}
