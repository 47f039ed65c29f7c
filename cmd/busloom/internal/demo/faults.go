package demo

import (
	"bytes"
	"slices"
	"time"

	"github.com/busloom/busloom/internal/wire/modbus"
)

// WithFaults returns the demo's config with a timeout that is too short for the
// module that Faults makes slow.
func WithFaults(config []byte) []byte {
	return bytes.Replace(config, []byte("format: signed }\n    poll: 500ms\n"), []byte("format: signed }\n    poll: 1s\n    timeout: 300ms\n"), 1)
}

// Faults returns a gateway.Options.Disturb under which store dies after its first
// replies, tanks is slow, and valves has a bad cable.
func Faults() func(device string, reply []byte) ([]byte, time.Duration) {
	replies := map[string]int{}
	return func(device string, reply []byte) ([]byte, time.Duration) {
		replies[device]++
		switch n := replies[device]; {
		case device == "store" && n > 2, device == "valves" && n%19 == 12:
			return nil, 0
		case device == "tanks":
			return reply, 380 * time.Millisecond
		case device == "valves" && n%7 == 2:
			reply = slices.Clone(reply)
			reply[len(reply)-1] ^= 0x10
		}
		return reply, 0
	}
}

// WrongRequest is that of a master which sends a reference as a wire address.
func WrongRequest() []byte { return modbus.NewRequest(modbus.ReadHoldingRegisters, 40001, 2) }
