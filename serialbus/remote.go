package serialbus

import (
	"time"

	"github.com/busloom/busloom/internal/port"
	"github.com/busloom/busloom/internal/wire/modbus"
)

// An aduPort cuts a Modbus TCP stream into ADUs and delivers only whole ones,
// so that the stream stays in step when a late reply is discarded.
type aduPort struct {
	*port.Socket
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
		n, err = p.Socket.Read(b, max(time.Until(deadline), 0))
		if n == 0 {
			return 0, err
		}
		p.pending = append(p.pending, b[:n]...)
	}
}
