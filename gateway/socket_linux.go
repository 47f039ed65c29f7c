package gateway

import (
	"io"
	"net"
	"syscall"
	"unsafe"

	"golang.org/x/sys/unix"
)

// A quickSocket reads and writes with raw system calls. The socket never blocks,
// so the scheduler need not be told of them, and that telling is a tenth of the
// cost of a cached read. Waiting, deadlines and Close stay with package net.
type quickSocket struct {
	net.Conn
	raw     syscall.RawConn
	in, out transfer
}

// A transfer is one direction of a socket, which one goroutine uses at a time.
type transfer struct {
	call    uintptr
	data    []byte
	n       int
	errno   syscall.Errno
	attempt func(fd uintptr) bool // try, bound once so that no call allocates
}

func quicken(conn net.Conn) net.Conn {
	tcp, ok := conn.(*net.TCPConn)
	if !ok {
		return conn
	}
	raw, err := tcp.SyscallConn()
	if err != nil {
		return conn
	}
	s := &quickSocket{Conn: conn, raw: raw, in: transfer{call: unix.SYS_RECVFROM}, out: transfer{call: unix.SYS_SENDTO}}
	s.in.attempt, s.out.attempt = s.in.try, s.out.try
	return s
}

// try reports false if the socket is not ready.
func (t *transfer) try(fd uintptr) bool {
	for {
		n, _, errno := unix.RawSyscall6(t.call, fd, uintptr(unsafe.Pointer(unsafe.SliceData(t.data))), uintptr(len(t.data)), unix.MSG_NOSIGNAL, 0, 0)
		if t.n, t.errno = int(n), errno; errno != unix.EINTR {
			return errno != unix.EAGAIN
		}
	}
}

func (s *quickSocket) Read(b []byte) (int, error) {
	s.in.data = b
	switch err := s.raw.Read(s.in.attempt); {
	case err != nil:
		return 0, err
	case s.in.errno != 0:
		return 0, s.in.errno
	case s.in.n == 0:
		return 0, io.EOF
	}
	return s.in.n, nil
}

func (s *quickSocket) Write(b []byte) (n int, err error) {
	for ; n < len(b); n += s.out.n {
		s.out.data = b[n:]
		if err := s.raw.Write(s.out.attempt); err != nil {
			return n, err
		}
		if s.out.errno != 0 {
			return n, s.out.errno
		}
	}
	return n, nil
}
