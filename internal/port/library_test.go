package port

import (
	"errors"
	"sync"
	"testing"
	"testing/synctest"
	"time"

	"go.bug.st/serial"
)

// A stalledPort is the library's port on an adapter that sends nothing. As on
// macOS, a write waits for room in the driver's buffer, and goes on with the
// rest of its bytes when that is emptied.
type stalledPort struct {
	serial.Port
	hung chan struct{} // if not nil, the driver answers no call until it is closed

	mu       sync.Mutex
	emptied  *sync.Cond
	buffered int
	writing  bool
	closed   bool
	left     bool // bytes were left to be sent after Close
}

const driverBuffer = 4

func newStalledPort() *stalledPort {
	p := &stalledPort{}
	p.emptied = sync.NewCond(&p.mu)
	return p
}

func (p *stalledPort) Write(b []byte) (int, error) {
	p.mu.Lock()
	defer p.mu.Unlock()
	p.writing = true
	for range b {
		for p.buffered == driverBuffer {
			p.emptied.Wait()
		}
		p.buffered++
	}
	p.writing = false
	return len(b), nil
}

func (p *stalledPort) ResetOutputBuffer() error {
	if p.hung != nil {
		<-p.hung
	}
	p.mu.Lock()
	defer p.mu.Unlock()
	p.buffered = 0
	p.emptied.Broadcast()
	return nil
}

func (p *stalledPort) Close() error {
	p.mu.Lock()
	defer p.mu.Unlock()
	p.closed, p.left = true, p.writing || p.buffered > 0
	return nil
}

func TestStalledLibraryPortSendsNothingLate(t *testing.T) {
	for size, want := range map[int]error{driverBuffer: nil, 3*driverBuffer + 1: errStalled} {
		synctest.Test(t, func(t *testing.T) {
			driver, locked := newStalledPort(), true
			p := &libraryPort{port: driver, unlock: func() { locked = false }}
			start := time.Now()
			err := p.Write(make([]byte, size))
			if took := time.Since(start); !errors.Is(err, want) || err != nil && took != WriteTimeout {
				t.Errorf("writing %d bytes gave %v after %v, want %v", size, err, took, want)
			}
			if err := p.Close(); err != nil || !driver.closed || driver.left || locked {
				t.Errorf("Close gave %v; closed %v, bytes left %v, locked %v", err, driver.closed, driver.left, locked)
			}
		})
	}
}

func TestCloseGivesUpOnAHungDriver(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		driver := newStalledPort()
		driver.hung = make(chan struct{})
		defer close(driver.hung)
		start := time.Now()
		err := (&libraryPort{port: driver, unlock: func() {}}).Close()
		if took := time.Since(start); err == nil || took != closeTimeout {
			t.Errorf("Close gave %v after %v, want an error after %v", err, took, closeTimeout)
		}
	})
}

// A slowPort takes one byte at a time, and echoes it.
type slowPort struct {
	serial.Port
	taken []byte
}

func (p *slowPort) Write(b []byte) (int, error) {
	p.taken = append(p.taken, b[0])
	return 1, nil
}

func (p *slowPort) Read(b []byte) (int, error)         { return copy(b, p.taken), nil }
func (p *slowPort) SetReadTimeout(time.Duration) error { return nil }

func TestLibraryPortWritesAll(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		p, echo := &libraryPort{port: &slowPort{}}, make([]byte, 8)
		err := p.Write([]byte("ping"))
		if n, failure := p.Read(echo, 0); string(echo[:n]) != "ping" || err != nil {
			t.Errorf("got %q, %v, %v", echo[:n], err, failure)
		}
	})
}
