//go:build unix

package port

import (
	"errors"
	"net"
	"syscall"
	"time"

	"golang.org/x/sys/unix"
)

// inputGrace keeps a deadline from passing before waiting input has been read.
const inputGrace = time.Second

// hasInput reports whether a read would return at once. A read whose deadline
// has passed does not even look, and so would leave stale bytes behind.
func hasInput(conn net.Conn) bool {
	ready := false
	err := control(conn, func(fd int) error {
		ready = readable(fd, unix.Poll)
		return nil
	})
	return ready || err != nil
}

// readable leaves it to the read to report an error. A signal is none.
func readable(fd int, poll func([]unix.PollFd, int) (int, error)) bool {
	for {
		ready, err := poll([]unix.PollFd{{Fd: int32(fd), Events: unix.POLLIN}}, 0)
		if !errors.Is(err, unix.EINTR) {
			return ready > 0 || err != nil
		}
	}
}

// control calls f with a socket's descriptor.
func control(conn net.Conn, f func(fd int) error) error {
	raw, err := conn.(syscall.Conn).SyscallConn()
	if err != nil {
		return err
	}
	controlErr := raw.Control(func(fd uintptr) { err = f(int(fd)) })
	return errors.Join(controlErr, err)
}
