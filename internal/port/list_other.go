//go:build !linux

package port

import "go.bug.st/serial"

// List returns the serial ports. It opens none.
func List() (ports []Info) {
	names, _ := serial.GetPortsList() // what cannot be listed is left out
	for _, name := range names {
		ports = append(ports, Info{Name: name})
	}
	return ports
}
