package serialbus

import (
	"context"
	"errors"
	"fmt"
	"io"
	"net"
	"os"
	"syscall"
	"time"

	"github.com/busloom/busloom/internal/wire/modbus"
)

const dialTimeout = 2 * time.Second

func dial(ctx context.Context, scheme, address string) (Port, error) {
	network := "tcp"
	if scheme == schemeUDP {
		network = "udp"
	}
	dialer := net.Dialer{Timeout: dialTimeout}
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
	switch port := (socketPort{conn}); scheme {
	case schemeTCP:
		return &aduPort{socketPort: port}, nil
	case schemeUDP:
		return datagramPort{port}, nil
	default:
		return port, nil
	}
}

// A socketPort passes raw bytes to and from a serial server.
type socketPort struct{ net.Conn }

func (p socketPort) Read(b []byte, timeout time.Duration) (int, error) {
	deadline := time.Now().Add(timeout)
	if !hasInput(p.Conn) {
		if timeout == 0 {
			return 0, nil
		}
		if err := p.SetReadDeadline(deadline); err != nil {
			return 0, err
		}
	} else if err := p.SetReadDeadline(deadline.Add(inputGrace)); err != nil {
		return 0, err
	}
	n, err := p.Conn.Read(b)
	switch {
	case errors.Is(err, os.ErrDeadlineExceeded):
		return 0, nil
	case errors.Is(err, io.EOF):
		return 0, errors.New("the remote device has closed the connection")
	}
	return n, err
}

func (p socketPort) Write(b []byte) error {
	if err := p.SetWriteDeadline(time.Now().Add(writeTimeout)); err != nil {
		return err
	}
	_, err := p.Conn.Write(b)
	return err
}

// undelivered fails if the system is still trying to deliver a request whose
// time is up. It would move a valve, or be answered, whenever the network is back.
func (p socketPort) undelivered(j *job) error {
	// The peer may hold its acknowledgement back for 200 ms. That is no reason to
	// take a chance with a write.
	overdue := j.Priority == Write || j.Device.Timeout >= 250*time.Millisecond
	if tcp, ok := p.Conn.(*net.TCPConn); ok && overdue && unacknowledged(tcp) {
		return errors.New("the remote device does not acknowledge what is sent; check the network")
	}
	return nil
}

// A datagramPort carries one ADU a datagram. A closed remote port is no fault
// of the link, only a device that does not answer.
type datagramPort struct{ socketPort }

func (p datagramPort) Read(b []byte, timeout time.Duration) (int, error) {
	n, err := p.socketPort.Read(b, timeout)
	if errors.Is(err, syscall.ECONNREFUSED) {
		return 0, nil
	}
	return n, err
}

// An aduPort cuts a Modbus TCP stream into ADUs and delivers only whole ones,
// so that the stream stays in step when a late reply is discarded.
type aduPort struct {
	socketPort
	pending []byte
}

func (p *aduPort) Read(b []byte, timeout time.Duration) (int, error) {
	deadline := time.Now().Add(timeout)
	for {
		_, n, err := modbus.SplitADU(p.pending)
		if n > 0 || err != nil {
			copy(b, p.pending[:n])
			p.pending = p.pending[n:]
			return n, err
		}
		n, err = p.socketPort.Read(b, max(time.Until(deadline), 0))
		if n == 0 {
			return 0, err
		}
		p.pending = append(p.pending, b[:n]...)
	}
}
