//go:build unix

package testbed

import (
	"bytes"
	"os"
	"sync"
	"testing"
	"time"

	"github.com/creack/pty"
	"golang.org/x/sys/unix"
	"golang.org/x/term"
)

// A Pty is a real pseudo-terminal with modules behind it.
type Pty struct {
	modules
	Path string // for the program under test to open

	master, slave *os.File
	serving       sync.WaitGroup
}

// NewPty returns a pty that lasts until Close or the end of the test.
func NewPty(t testing.TB, modules ...Responder) *Pty {
	t.Helper()
	p := openPty(t)
	p.respond = Together(modules...)
	p.serving.Go(p.serve)
	return p
}

// NewHub returns the paths of n ptys that are one line: each hears what the others send.
func NewHub(t testing.TB, n int) (paths []string) {
	t.Helper()
	ptys := make([]*Pty, n)
	for i := range ptys {
		ptys[i] = openPty(t)
		paths = append(paths, ptys[i].Path)
	}
	var wire sync.Mutex // all hear the frames in one order
	for _, from := range ptys {
		from.serving.Go(func() {
			buffer := make([]byte, 1024)
			for n, err := from.master.Read(buffer); err == nil; n, err = from.master.Read(buffer) {
				wire.Lock()
				for _, to := range ptys {
					if to != from {
						_, _ = to.master.Write(buffer[:n]) // fails only at the end of the test
					}
				}
				wire.Unlock()
			}
		})
	}
	return paths
}

func openPty(t testing.TB) *Pty {
	t.Helper()
	master, slave, err := pty.Open()
	if err != nil {
		t.Fatal(err)
	}
	// A non-blocking copy, so that Close can interrupt a read.
	fd, err := unix.FcntlInt(master.Fd(), unix.F_DUPFD_CLOEXEC, 0)
	if err == nil {
		err = unix.SetNonblock(fd, true)
	}
	if err == nil { // until a program has opened it, it would echo
		_, err = term.MakeRaw(int(slave.Fd()))
	}
	if err != nil {
		t.Fatal(err)
	}
	_ = master.Close()

	p := &Pty{Path: slave.Name(), master: os.NewFile(uintptr(fd), "pty"), slave: slave}
	t.Cleanup(p.Close)
	return p
}

// serve takes each read for a frame, which it is when the master waits for replies.
func (p *Pty) serve() {
	buffer := make([]byte, 1024)
	for {
		n, err := p.master.Read(buffer)
		if err != nil {
			return
		}
		frame, now := bytes.Clone(buffer[:n]), time.Now()
		if n > 1 && frame[0] == '\r' && frame[n-1] == '\r' { // a lone CR has caught up with its command
			p.hear(Frame{frame[:1], now, now})
			frame = frame[1:]
		}
		for _, piece := range p.hear(Frame{frame, now, now}) {
			time.Sleep(time.Until(now.Add(piece.After)))
			_, _ = p.master.Write(piece.Data) // the next read fails too
		}
	}
}

// Close makes the port vanish.
func (p *Pty) Close() {
	_ = p.master.Close()
	_ = p.slave.Close()
	p.serving.Wait()
}
