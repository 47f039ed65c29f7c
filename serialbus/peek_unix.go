//go:build unix

package serialbus

import (
	"net"
	"syscall"
	"time"

	"golang.org/x/sys/unix"
)

// inputGrace keeps a deadline from passing before waiting input has been read.
const inputGrace = time.Second

// hasInput reports whether a read would return at once. A read whose deadline
// has passed does not even look, and so would leave stale bytes behind.
func hasInput(conn net.Conn) (ready bool) {
	raw, err := conn.(syscall.Conn).SyscallConn()
	if err != nil {
		return true
	}
	err = raw.Control(func(fd uintptr) {
		n, err := unix.Poll([]unix.PollFd{{Fd: int32(fd), Events: unix.POLLIN}}, 0)
		ready = n > 0 || err != nil
	})
	return ready || err != nil
}
