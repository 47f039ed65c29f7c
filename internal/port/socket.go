package port

import (
	"context"
	"errors"
	"fmt"
	"io"
	"net"
	"os"
	"syscall"
	"time"
)

// OpenTimeout bounds the opening of a Socket.
const OpenTimeout = 2 * time.Second

// ErrHungUp is what a Socket's read gives once the other end has closed it.
var ErrHungUp = errors.New("the remote device has closed the connection")

// A Socket is a Port that leads over TCP or UDP. Over UDP each read gives one
// datagram, and a closed remote port is only a device that does not answer.
type Socket struct{ conn net.Conn }

// Dial opens a Socket. The network is "tcp" or "udp".
func Dial(ctx context.Context, network, address string) (*Socket, error) {
	dialer := net.Dialer{Timeout: OpenTimeout}
	conn, err := dialer.DialContext(ctx, network, address)
	if err != nil {
		return nil, fmt.Errorf("%w; check the address, and that the remote device is on and has a connection free", err)
	}
	if tcp, ok := conn.(*net.TCPConn); ok {
		// What has not been delivered when the link is given up never will be.
		if err := errors.Join(tcp.SetLinger(0), limitRetransmission(tcp)); err != nil {
			return nil, errors.Join(err, conn.Close())
		}
	}
	return &Socket{conn}, nil
}

func (s *Socket) Read(b []byte, timeout time.Duration) (int, error) {
	deadline := time.Now().Add(timeout)
	switch {
	case hasInput(s.conn):
		deadline = deadline.Add(inputGrace)
	case timeout == 0:
		return 0, nil
	}
	if err := s.conn.SetReadDeadline(deadline); err != nil {
		return 0, err
	}
	n, err := s.conn.Read(b)
	_, datagrams := s.conn.(*net.UDPConn)
	switch {
	case errors.Is(err, os.ErrDeadlineExceeded), datagrams && errors.Is(err, syscall.ECONNREFUSED):
		return 0, nil
	case errors.Is(err, io.EOF):
		return 0, ErrHungUp
	}
	return n, err
}

func (s *Socket) Write(b []byte) error {
	if err := s.conn.SetWriteDeadline(time.Now().Add(WriteTimeout)); err != nil {
		return err
	}
	_, err := s.conn.Write(b)
	return err
}

// Close closes the socket, and discards what it has not delivered.
func (s *Socket) Close() error { return s.conn.Close() }

// Undelivered reports whether the system is still trying to deliver what was written.
func (s *Socket) Undelivered() bool {
	tcp, ok := s.conn.(*net.TCPConn)
	return ok && unacknowledged(tcp)
}
