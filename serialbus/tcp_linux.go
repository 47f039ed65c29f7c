package serialbus

import (
	"errors"
	"net"

	"golang.org/x/sys/unix"
)

// limitRetransmission has the kernel give the link up if sent bytes stay
// unacknowledged. It backs up undelivered where a timeout is shorter than the
// wait for the first retransmission.
func limitRetransmission(conn *net.TCPConn) error {
	return control(conn, func(fd int) error {
		return unix.SetsockoptInt(fd, unix.IPPROTO_TCP, unix.TCP_USER_TIMEOUT, int(writeTimeout.Milliseconds()))
	})
}

func retransmitting(conn *net.TCPConn) bool {
	var info *unix.TCPInfo
	err := control(conn, func(fd int) (err error) {
		info, err = unix.GetsockoptTCPInfo(fd, unix.IPPROTO_TCP, unix.TCP_INFO)
		return err
	})
	return err == nil && (info.Retransmits > 0 || info.Backoff > 0)
}

func control(conn *net.TCPConn, f func(fd int) error) (err error) {
	raw, err := conn.SyscallConn()
	if err != nil {
		return err
	}
	controlErr := raw.Control(func(fd uintptr) { err = f(int(fd)) })
	return errors.Join(controlErr, err)
}
