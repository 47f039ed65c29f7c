//go:build ppc64 || ppc64le

package port

import "golang.org/x/sys/unix"

// getTermios has only this form on PowerPC.
const getTermios = unix.TCGETS
