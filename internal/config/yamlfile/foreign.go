package yamlfile

import (
	"slices"
	"strings"

	"github.com/busloom/busloom/internal/suggest"
)

// foreignKeys are what other programs call our keys.
var foreignKeys = []struct{ names, cure string }{
	{"parity stopbits stopbit databits bytesize", `data bits, parity and stop bits are the one key "format", as in format: 8E1`},
	{"baudrate bitrate speed", `the key is "baud", as in baud: 9600`},
	{"slaveid slave slaveaddress unitid deviceid station", `a device has an "address", as in address: 1, and the map has a "unit"`},
}

// cureForKey says what to write in the place of an unknown key.
func cureForKey(typed string, keys []string) string {
	name := strings.NewReplacer("_", "", "-", "", " ", "").Replace(strings.ToLower(typed))
	for _, foreign := range foreignKeys {
		if slices.Contains(strings.Fields(foreign.names), name) {
			return foreign.cure
		}
	}
	return suggest.Name(typed, "keys", keys)
}
