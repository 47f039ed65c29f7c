package main

import (
	"errors"
	"fmt"
	"os"
	"strings"
	"time"

	"github.com/spf13/cobra"

	"github.com/busloom/busloom/cmd/busloom/internal/console"
	"github.com/busloom/busloom/serialbus"
)

func sendCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use:   "send --port PORT (REQUEST | --listen TIME)",
		Short: "Send one request, and explain the bytes that come back",
		Long: `Send one request, once, and explain the bytes that come back. Write it as the
manual prints it: for Modbus the address, function and data in hex, and for ZLG
and ADAM the command in single quotes. Framing and checksum are added.

With --protocol text nothing is added. Write the whole frame, with \r, \n and
\x02 for its control characters. The reply is all that comes until a pause.

With --listen nothing is sent. It shows the text that a device sends unasked.`,
		Example: `  busloom send --port /dev/ttyUSB0 01 04 00 00 00 08
  busloom send --port /dev/ttyUSB0 --protocol ascii 01 04 00 00 00 08
  busloom send --port /dev/ttyUSB0 --checksum '$01M'
  busloom send --port /dev/ttyUSB0 --protocol text 'SI\r\n'
  busloom send --port /dev/ttyUSB0 --listen 3s`,
	}
	flags := cmd.Flags()
	port := flags.String("port", "", portUsage)
	baud := flags.Int("baud", 9600, "baud rate")
	format := flags.String("format", "8N1", "data bits, parity and stop bits")
	protocolName := flags.String("protocol", "", "rtu, ascii, zlg, adam or text (default: told from the request)")
	checksum := flags.Bool("checksum", false, "the text device has its checksum on")
	timeout := flags.Duration("timeout", time.Second, "how long to wait for the reply")
	echo := flags.Bool("echo", false, "the adapter hears its own bytes")
	rs485 := flags.Bool("rs485", false, "let the kernel switch the transceiver's direction")

	listen := flags.Duration("listen", 0, "send nothing, and show the text that comes within this time")
	cmd.RunE = func(cmd *cobra.Command, args []string) error {
		line, err := lineConfig(*port, *baud, *format)
		if err != nil {
			return err
		}
		line.Echo, line.RS485 = *echo, *rs485
		if flags.Changed("listen") {
			if len(args) > 0 || *listen <= 0 {
				return errors.New("--listen takes a time and no request, as in --listen 3s")
			}
			return failed(console.Listen(cmd.Context(), os.Stdout, line, serialbus.Options{}, *listen))
		}
		var protocol serialbus.Protocol
		if *protocolName != "" {
			if protocol, err = serialbus.ParseProtocol(*protocolName); err != nil {
				return fmt.Errorf("--protocol: %w", err)
			}
		}
		request, err := console.Parse(strings.Join(args, " "), protocol)
		if err != nil {
			return err
		}
		if *checksum && protocol == serialbus.Text {
			return errors.New("--checksum is for zlg and adam; with text, write the check into the request")
		}
		if *timeout <= 0 {
			return errors.New("--timeout must be more than 0")
		}
		request.Device.Checksum, request.Device.Timeout = *checksum, *timeout
		return failed(console.Send(cmd.Context(), os.Stdout, line, serialbus.Options{}, request))
	}
	return cmd
}
