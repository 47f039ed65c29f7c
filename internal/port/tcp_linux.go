package port

import (
	"net"

	"golang.org/x/sys/unix"
)

// limitRetransmission has the kernel give the link up if sent bytes stay
// unacknowledged. It backs up Undelivered where timeouts are too short for that.
func limitRetransmission(conn *net.TCPConn) error {
	return control(conn, func(fd int) error {
		return unix.SetsockoptInt(fd, unix.IPPROTO_TCP, unix.TCP_USER_TIMEOUT, int(WriteTimeout.Milliseconds()))
	})
}

func unacknowledged(conn *net.TCPConn) bool {
	queued := 0
	err := control(conn, func(fd int) (err error) {
		queued, err = unix.IoctlGetInt(fd, unix.SIOCOUTQ)
		return err
	})
	return err == nil && queued > 0
}
