//go:build !linux

package port

import (
	"errors"
	"io"
	"time"

	"go.bug.st/serial"
)

// A libraryPort adapts the serial library's port.
type libraryPort struct {
	port   serial.Port
	unlock func()
}

func openSerial(name string, s Settings) (Port, error) {
	if s.RS485 {
		return nil, errors.New("rs485 works on Linux only; remove it and use an adapter that switches by itself")
	}
	node, unlock, err := holdPort(name)
	if err != nil {
		return nil, err
	}
	port, err := serial.Open(node, s.mode())
	if err != nil {
		unlock()
		return nil, err
	}
	return &libraryPort{port, unlock}, nil
}

func (p *libraryPort) Read(b []byte, timeout time.Duration) (int, error) {
	if err := p.port.SetReadTimeout(max(timeout, shortestRead)); err != nil {
		return 0, err
	}
	return p.port.Read(b)
}

func (p *libraryPort) Write(b []byte) error {
	for len(b) > 0 {
		n, err := p.port.Write(b)
		if err != nil {
			return err
		}
		if n == 0 {
			return io.ErrShortWrite
		}
		b = b[n:]
	}
	return nil
}

func (p *libraryPort) Close() error {
	defer p.unlock()
	return p.port.Close()
}
