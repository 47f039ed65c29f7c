package testbed

import "golang.org/x/sys/unix"

// Baud returns the speed that the program under test has set, or 0.
func (p *Pty) Baud() int {
	settings, err := unix.IoctlGetTermios(int(p.slave.Fd()), unix.TCGETS2)
	if err != nil {
		return 0
	}
	return int(settings.Ospeed)
}
