// Package demo is the small plant that "busloom demo" serves.
package demo

import (
	"bytes"
	"context"
	_ "embed" // for the config
	"fmt"
	"io"
	"net"
	"strconv"

	"github.com/busloom/busloom/internal/config"
	"github.com/busloom/busloom/internal/wire/modbus"
)

// File is the name under which the demo's config is known to clients.
const File = "busloom-demo.yaml"

// DefaultHTTP is where the demo serves its status page.
const DefaultHTTP = "127.0.0.1:8502"

//go:embed demo.yaml
var source []byte

// FreeHTTP returns DefaultHTTP or, if another program has that port, an address
// with any free one: the page is no reason for the demo not to start.
func FreeHTTP(ctx context.Context) string {
	l, err := new(net.ListenConfig).Listen(ctx, "tcp", DefaultHTTP)
	if err != nil {
		return "127.0.0.1:0"
	}
	_ = l.Close()
	return DefaultHTTP
}

// Config returns the source of the demo's config, serving at the given addresses.
func Config(listen, http string) []byte {
	with := bytes.Replace(source, []byte(config.DefaultListen), []byte(strconv.Quote(listen)), 1)
	return bytes.Replace(with, []byte(DefaultHTTP), []byte(strconv.Quote(http)), 1)
}

// FirstRequests are reads of unit 1 that between them reach every device.
func FirstRequests() [][]byte {
	return [][]byte{modbus.NewRequest(modbus.ReadInputRegisters, 0, 16), modbus.NewRequest(modbus.ReadCoils, 0, 4)}
}

// Suggest prints what to try next. Program is how the user starts busloom, and
// http is nil if the status page is off.
func Suggest(w io.Writer, program string, listen, http net.Addr) {
	server := ""
	if listen.String() != config.DefaultListen {
		server = " --server " + listen.String()
	}
	host, port, _ := net.SplitHostPort(listen.String())
	fmt.Fprintf(w, `
Simulated devices in four protocols are now one Modbus TCP slave at %[1]s, unit 1.
In another terminal, try:

  %[2]s read oven.ai%[3]s
  %[2]s write valves.ao.0 7.5%[3]s
  %[2]s read input.0 --count 5%[3]s
  mbpoll -1 -0 -t 3 -r 0 -c 5 -p %[4]s %[5]s
`, listen, program, server, port, host)
	if http != nil {
		fmt.Fprintf(w, "\nThe status page is at http://%s\n", http)
	}
	fmt.Fprintln(w, "Ctrl-C stops the demo.")
}
