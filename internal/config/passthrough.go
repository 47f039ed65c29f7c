package config

import (
	"fmt"
	"strings"

	"github.com/busloom/busloom/serialbus"
)

// PassThrough returns the source of a config that forwards every unit id to
// the same address on one line.
func PassThrough(line serialbus.Config, protocol serialbus.Protocol, listen []string, http string) []byte {
	var addresses []string
	for _, address := range listen {
		addresses = append(addresses, fmt.Sprintf("%q", address))
	}
	return fmt.Appendf(nil, "server: { listen: [%s] }\nhttp: { listen: %q }\nbuses: { line: { port: %q, baud: %d, format: %q, protocol: %q, passthrough: 1-255 } }\n",
		strings.Join(addresses, ", "), http, line.Port, line.Baud, line.Format, protocol)
}
