package port

import "strings"

// An Info describes a serial port of this computer.
type Info struct {
	Name    string
	Stable  string // a name that survives replugging, if it has one
	Adapter string
}

// Existing names the ports, for a message about one that is missing.
func Existing() string {
	var names []string
	for _, p := range List() {
		names = append(names, p.Name)
	}
	if len(names) == 0 {
		return "this computer has no serial port"
	}
	return "this computer has " + strings.Join(names, ", ")
}
