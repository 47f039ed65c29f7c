package web

import (
	"net"
	"net/http"
	"slices"
	"sync"

	"github.com/busloom/busloom/internal/status"
)

// maxConns is enough for ten browsers, and leaves the descriptors to Modbus.
const maxConns = 64

// A gate turns away the clients that are not allowed, before they take a slot.
type gate struct {
	net.Listener
	source status.Source
}

func (g gate) Accept() (net.Conn, error) {
	for {
		conn, err := g.Listener.Accept()
		if err != nil || admits(g.source, conn.RemoteAddr().String()) {
			return conn, err
		}
		_ = conn.Close()
	}
}

// A connLimit makes room for a new connection by closing the one that has been
// quiet for longest, so that idle ones cannot lock a health check out.
type connLimit struct {
	mu    sync.Mutex
	conns []net.Conn // the most recently active last
}

func (l *connLimit) track(conn net.Conn, state http.ConnState) {
	l.mu.Lock()
	defer l.mu.Unlock()
	i := slices.Index(l.conns, conn)
	if i >= 0 {
		l.conns = slices.Delete(l.conns, i, i+1)
	}
	if state == http.StateNew || i >= 0 && state != http.StateClosed {
		l.conns = append(l.conns, conn)
	}
	if len(l.conns) > maxConns {
		_ = l.conns[0].Close()
		l.conns = slices.Delete(l.conns, 0, 1)
	}
}
