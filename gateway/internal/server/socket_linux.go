package server

import (
	"cmp"
	"io"
	"net"
	"syscall"
	"unsafe"

	"golang.org/x/sys/unix"
)

// A quickSocket serves a cached read with two system calls in place of three,
// and makes them raw: they cannot block, so the scheduler need not be told.
// Waiting, deadlines and Close stay with package net.
type quickSocket struct {
	net.Conn
	raw syscall.RawConn

	// The write in progress. Its function is bound once, so that none allocates.
	unsent  []byte
	failure error
	push    func(fd uintptr) bool
}

func newSocket(conn net.Conn) socket {
	tcp, ok := conn.(*net.TCPConn)
	if !ok {
		return plainSocket{conn}
	}
	raw, err := tcp.SyscallConn()
	if err != nil || raw.Control(func(fd uintptr) { err = unix.SetsockoptInt(int(fd), unix.IPPROTO_TCP, unix.TCP_INQ, 1) }) != nil || err != nil {
		return plainSocket{conn}
	}
	q := &quickSocket{Conn: conn, raw: raw}
	q.push = q.tryWrite
	return q
}

// pump does all its reading within one call of the poller, which then forgets no
// news of input. So it need not read until EAGAIN: with each read TCP_INQ tells
// whether more bytes or a FIN are waiting.
func (q *quickSocket) pump(s *stream) error {
	var ended error
	err := q.raw.Read(func(fd uintptr) (done bool) {
		for ended == nil {
			n, drained, errno := receive(fd, s.space())
			switch {
			case errno == unix.EINTR:
			case errno == unix.EAGAIN:
				return false
			case errno != 0:
				ended = errno
			case n == 0:
				ended = io.EOF
			default:
				// It does not tell of a reset, which a reply would notice. So read on if
				// none has been sent: behind half a request, or while requests are waiting.
				if ended = s.filled(n); ended == nil && drained && s.held == 0 && s.pipeline.waiting() == 0 {
					return false
				}
			}
		}
		return true
	})
	return cmp.Or(err, ended)
}

func receive(fd uintptr, b []byte) (n int, drained bool, errno syscall.Errno) {
	var control struct {
		header unix.Cmsghdr
		queued int32
	}
	vector := unix.Iovec{Base: &b[0]}
	vector.SetLen(len(b))
	message := unix.Msghdr{Iov: &vector, Iovlen: 1, Control: (*byte)(unsafe.Pointer(&control))}
	message.SetControllen(int(unsafe.Sizeof(control)))
	got, _, errno := unix.RawSyscall(unix.SYS_RECVMSG, fd, uintptr(unsafe.Pointer(&message)), 0)
	return int(got), control.header.Type == unix.TCP_CM_INQ && control.queued == 0, errno
}

// Write is for one goroutine at a time.
func (q *quickSocket) Write(b []byte) (int, error) {
	q.unsent, q.failure = b, nil
	err := q.raw.Write(q.push)
	return len(b) - len(q.unsent), cmp.Or(err, q.failure)
}

func (q *quickSocket) tryWrite(fd uintptr) (done bool) {
	for len(q.unsent) > 0 && q.failure == nil {
		n, _, errno := unix.RawSyscall6(unix.SYS_SENDTO, fd, uintptr(unsafe.Pointer(&q.unsent[0])), uintptr(len(q.unsent)), unix.MSG_NOSIGNAL, 0, 0)
		switch errno {
		case 0:
			q.unsent = q.unsent[n:]
		case unix.EINTR:
		case unix.EAGAIN:
			return false
		default:
			q.failure = errno
		}
	}
	return true
}
