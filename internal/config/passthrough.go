package config

import (
	"fmt"
	"strings"

	"github.com/busloom/busloom/serialbus"
)

// PassThrough returns the source of a config that forwards every unit id to the
// same address on one line, on which each device is like the given one.
func PassThrough(line serialbus.Config, like serialbus.Device, retries int, poll string, listen []string, http string) []byte {
	var addresses []string
	for _, address := range listen {
		addresses = append(addresses, fmt.Sprintf("%q", address))
	}
	var timeout string
	if !like.LearnTimeout {
		timeout = fmt.Sprintf("timeout: %v, ", like.Timeout)
	}
	return fmt.Appendf(nil, "server: { listen: [%s] }\nhttp: { listen: %q }\n"+
		"buses: { line: { port: %q, baud: %d, format: %q, echo: %t, rs485: %t, protocol: %q, %sretries: %d, lenient: %t, poll: %s, passthrough: 1-255 } }\n",
		strings.Join(addresses, ", "), http, line.Port, line.Baud, line.Format, line.Echo, line.RS485, like.Protocol, timeout, retries, like.Lenient, poll)
}
