package server

import (
	"errors"
	"io"
	"net"
	"os"
	"slices"
	"time"

	"github.com/busloom/busloom/internal/config"
	"github.com/busloom/busloom/internal/logs"
	"github.com/busloom/busloom/internal/port"
)

const (
	// reopenInterval spaces the attempts to open a port that is down.
	reopenInterval = 500 * time.Millisecond
	// closeCheck is how often an idle serial listener looks whether it is to end.
	closeCheck = 250 * time.Millisecond
)

func lineSettings(e config.Endpoint) port.Settings {
	return port.Settings{Baud: e.Line.Baud, Format: string(e.Line.Format), RS485: e.Line.RS485}
}

// serveSerial is a slave on a serial line, whose port it opens again when it fails.
func (l *Listener) serveSerial() {
	s, name := l.server, l.endpoint.Address
	c := s.newClient(s.settings(l.endpoint), nil)
	c.pool = l
	s.enrol(c)
	defer s.clients.remove(c)
	defer c.drop()

	slave := newSlave(c, l.endpoint)
	slave.hint = func(text string) {
		if l.report(&l.hint, text) {
			s.log.Warn(text, "listener", name)
		}
	}
	for l.closing.Err() == nil {
		if err := l.serveOpen(slave); err != nil && l.report(&l.problem, err.Error()) {
			s.log.Error("port not open; retrying", "listener", name, "cause", err)
		}
		select {
		case <-time.After(reopenInterval):
		case <-l.closing.Done():
		}
	}
}

func (l *Listener) serveOpen(slave *slave) (err error) {
	s, name := l.server, l.endpoint.Address
	defer logs.Contain(s.log, "a listener", func() { err = errors.New("internal error") })
	p, err := s.OpenSerial(name, lineSettings(l.endpoint))
	if err != nil {
		return err
	}
	defer p.Close()
	l.report(&l.problem, "")
	s.log.Info("port open", "listener", name)

	var warned []string
	return slave.serve(p, closeCheck, func() (more bool) {
		if p, ok := p.(interface{ Warnings() []string }); ok {
			warnings := p.Warnings()
			for _, w := range warnings {
				if !slices.Contains(warned, w) {
					s.log.Warn("port needs attention", "listener", name, "problem", w)
				}
			}
			warned = warnings
		}
		return l.closing.Err() == nil
	})
}

// serveSocket is a slave on a connection that carries serial frames.
func (s *slave) serveSocket(conn net.Conn) {
	_ = s.serve(&socketPort{conn: conn, client: s.client}, time.Hour, func() bool { return s.finished.Err() == nil }) // the master has gone
}

// A socketPort is a master's connection as a port. Once the master has sent its
// last, it is a line on which nothing more comes.
type socketPort struct {
	conn   net.Conn
	client *client
}

func (p *socketPort) Read(b []byte, timeout time.Duration) (int, error) {
	// A read whose deadline has passed would not even look.
	_ = p.conn.SetReadDeadline(time.Now().Add(max(timeout, time.Millisecond))) // the read fails too if this does
	if p.client.finished.Err() != nil {
		time.Sleep(min(timeout, lastCheck))
		return 0, p.client.gone.Err()
	}
	n, err := p.conn.Read(b)
	if errors.Is(err, io.EOF) {
		p.client.finish()
	} else if err != nil && !errors.Is(err, os.ErrDeadlineExceeded) {
		return 0, err
	}
	return n, nil
}

func (p *socketPort) Write(b []byte) error {
	_ = p.conn.SetWriteDeadline(time.Now().Add(stuckAfter)) // likewise
	_, err := p.conn.Write(b)
	return err
}

func (p *socketPort) Close() error { return p.conn.Close() }
