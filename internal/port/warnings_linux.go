package port

import (
	"fmt"

	"golang.org/x/sys/unix"
)

// Warnings lists what is wrong with a port that has opened: settings that are not
// in force, and other programs that hold it. Each names its cure, and keeps its
// text while it lasts.
//
// It is cheap enough for every transaction. The first call may take 50 ms. Later
// ones do not wait, so a new holder shows at the call after the search that found it.
func (p *linuxPort) Warnings() []string {
	var warnings []string
	if actual, err := unix.IoctlGetTermios(p.terminal, getTermios); err == nil {
		warnings = p.wanted.missingFrom(actual)
	}
	return append(warnings, p.holders.latest()...)
}

// missingFrom is needed because a driver that lacks a setting reports no error.
func (s Settings) missingFrom(actual *unix.Termios) (warnings []string) {
	const cure = "check that the adapter can do this, and that no other program changes the port"
	if format := formatOf(actual.Cflag); format != s.Format {
		warnings = append(warnings, fmt.Sprintf("the port runs with %s, not %s; %s", format, s.Format, cure))
	}
	// A driver may tell the rate that its clock really gives. Within 2% that works.
	if baud := int(actual.Ospeed); 50*max(baud-s.Baud, s.Baud-baud) > s.Baud {
		warnings = append(warnings, fmt.Sprintf("the port runs at %d baud, not %d; %s", baud, s.Baud, cure))
	}
	return warnings
}

func formatOf(flags uint32) string {
	format := []byte("8N1")
	format[0] = '5' + byte(flags&unix.CSIZE/unix.CS6)
	switch flags & (unix.PARENB | unix.PARODD) {
	case unix.PARENB:
		format[1] = 'E'
	case unix.PARENB | unix.PARODD:
		format[1] = 'O'
	}
	if flags&unix.CSTOPB != 0 {
		format[2] = '2'
	}
	return string(format)
}
