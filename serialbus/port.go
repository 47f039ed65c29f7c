package serialbus

import (
	"cmp"
	"context"
	"errors"
	"strings"
	"time"

	"github.com/busloom/busloom/internal/port"
)

// A Port carries a line's bytes. Only the line's goroutine calls it, and after
// any error only to close it.
type Port interface {
	// Read waits up to timeout for input, and returns 0 and no error if none
	// came. With a timeout of 0 it returns what has already arrived.
	Read(p []byte, timeout time.Duration) (int, error)
	// Write hands all of p to the port, without waiting for it to leave.
	Write(p []byte) error
	Close() error
}

func openPort(ctx context.Context, c Config) (Port, error) {
	scheme, address := c.remote()
	if scheme == "" {
		return port.OpenSerial(c.Port, c.settings())
	}
	network := "tcp"
	if scheme == schemeUDP || scheme == schemeRawUDP {
		network = "udp"
	}
	socket, err := port.Dial(ctx, network, address)
	if err != nil {
		return nil, err
	}
	return socket, nil
}

func (c *Config) settings() port.Settings {
	return port.Settings{Baud: cmp.Or(c.Baud, 9600), Format: strings.ToUpper(string(cmp.Or(c.Format, "8N1"))), RS485: c.RS485}
}

// undelivered fails if the system is still trying to deliver a request whose
// time is up. It would move a valve, or be answered, whenever the network is back.
func undelivered(p Port, j *job) error {
	// The peer may hold its acknowledgement back for 200 ms. That is no reason to
	// take a chance with a write.
	overdue := j.Priority == Write || j.Device.Timeout >= 250*time.Millisecond
	if link, ok := p.(interface{ Undelivered() bool }); ok && overdue && link.Undelivered() {
		return errors.New("the remote device does not acknowledge what is sent; check the network")
	}
	return nil
}
