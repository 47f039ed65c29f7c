package port

import (
	"io"
	"runtime"
	"slices"
	"time"

	"go.bug.st/serial"
)

// A libraryPort adapts the serial library's port, whose Write has no time limit.
// Every system but Linux uses it; it is built there too, for its tests.
type libraryPort struct {
	port    serial.Port
	unlock  func()
	stalled chan written // of the write that was given up, if any
}

type written struct {
	n   int
	err error
}

// Switch changes the port's speed.
func (p *libraryPort) Switch(baud int, format string) error {
	return p.port.SetMode(Settings{Baud: baud, Format: format}.mode())
}

func (p *libraryPort) Read(b []byte, timeout time.Duration) (int, error) {
	if runtime.GOOS == "windows" {
		timeout = max(timeout, time.Millisecond) // the resolution of a COM port's timeouts
	}
	if err := p.port.SetReadTimeout(timeout); err != nil {
		return 0, err
	}
	return p.port.Read(b)
}

func (p *libraryPort) Write(b []byte) error {
	deadline := time.After(WriteTimeout)
	for len(b) > 0 {
		rest, done := slices.Clone(b), make(chan written, 1)
		go func() {
			n, err := p.port.Write(rest)
			done <- written{n, err}
		}()
		select {
		case w := <-done:
			if w.err != nil {
				return w.err
			}
			if w.n == 0 {
				return io.ErrShortWrite
			}
			b = b[w.n:]
		case <-deadline:
			p.stalled = done
			return errStalled
		}
	}
	return nil
}

func (p *libraryPort) Close() error {
	return closeInTime(func() error {
		defer p.unlock()
		p.discardOutput()
		return p.port.Close()
	})
}

// discardOutput empties the driver's buffer. Windows then ends a stalled write,
// but elsewhere that fills the buffer again until it has no bytes left.
func (p *libraryPort) discardOutput() {
	for giveUp := time.Now().Add(closeTimeout / 2); ; {
		if p.port.ResetOutputBuffer() != nil || p.stalled == nil || time.Now().After(giveUp) {
			return
		}
		select {
		case <-p.stalled:
			p.stalled = nil
		case <-time.After(time.Millisecond):
		}
	}
}
