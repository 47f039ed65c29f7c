//go:build !ppc64 && !ppc64le

package port

import "golang.org/x/sys/unix"

// getTermios asks for a port's settings, with the baud rate as a number.
const getTermios = unix.TCGETS2
