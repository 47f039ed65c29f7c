package config

import (
	"net"
	"regexp"
	"slices"
	"strings"

	"github.com/busloom/busloom/internal/config/yamlfile"
)

// This file warns of values that are valid, and most likely not what was meant.

var usualBauds = []int{
	50, 75, 110, 134, 150, 200, 300, 600, 1200, 1800, 2400, 4800, 7200, 9600, 14400, 19200, 28800, 31250, 38400, 56000, 57600, 76800,
	115200, 128000, 187500, 230400, 250000, 256000, 460800, 500000, 576000, 921600, 1000000, 1500000, 2000000, 3000000, 4000000, 12000000,
}

func readBaud(n yamlfile.Node, absent int) int {
	baud := n.Int(absent, MinBaud, MaxBaud)
	if baud != absent && !slices.Contains(usualBauds, baud) {
		n.Warnf("%d is not a usual baud rate, such as 9600, 19200 or 115200; compare it with the device's setting", baud)
	}
	return baud
}

var hostAndPort = regexp.MustCompile(`^([\w.-]+|\[.+\]):\d+$`)

func warnOfPort(n yamlfile.Node, port string) {
	address, raw := strings.CutPrefix(strings.ToLower(port), "tcp://")
	switch {
	case hostAndPort.MatchString(port):
		n.Warnf("%s is taken for the name of a serial port; write tcp://%[1]s for a serial server, or modbus-tcp://%[1]s for a Modbus TCP device", port)
	case raw && strings.HasSuffix(address, ":502"):
		n.Warnf("tcp:// sends serial frames, and port 502 usually speaks Modbus TCP; if this one does, write modbus-tcp://%s", address)
	}
}

// checkHTTP reports a listener that has the status page's port.
func (l *loader) checkHTTP() {
	host, number, _ := net.SplitHostPort(l.config.HTTP)
	everywhere := func(host string) bool { return host == "" || net.ParseIP(host).IsUnspecified() }
	for i, listener := range l.config.Server.Listen {
		const message = "%s is also the port of http.listen; give the status page its own, such as 8502"
		switch otherHost, otherNumber, _ := net.SplitHostPort(listener.Address); {
		case listener.Kind.Network() != "tcp" || otherNumber != number || number == "0" || number == "":
		case otherHost == host:
			l.listenerNodes[i].Errorf(message, listener.Address)
		case everywhere(host) || everywhere(otherHost): // some systems allow it
			l.listenerNodes[i].Warnf(message, listener.Address)
		}
	}
}
