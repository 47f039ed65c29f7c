package server

import (
	"cmp"
	"maps"
	"net"
	"net/netip"
	"slices"
	"sync"
	"sync/atomic"
	"time"

	"github.com/busloom/busloom/internal/config"
)

// farewell is how long clients get to take their last replies at Close.
const farewell = time.Second

// clients are the Modbus TCP connections.
type clients struct {
	mu      sync.Mutex
	conns   map[*conn]bool
	former  uint64 // requests of connections that have gone; the others count their own
	serving sync.WaitGroup

	evicted, refused atomic.Uint64
	exceptions       [256]atomic.Uint64
}

func hostOf(a net.Addr) netip.Addr {
	address, _ := netip.ParseAddrPort(a.String()) // what is no IP address is on no list
	return address.Addr().Unmap()
}

// Admit serves a new connection, if its client is allowed.
func (s *Server) Admit(socket net.Conn) {
	server := s.config.Load()
	c := newConn(s, socket)
	if !server.Allow.Admits(c.host) {
		s.clients.refused.Add(1)
		s.log.Warn("refused a client that is not in server.allow", "client", c.name)
		c.drop()
		return
	}
	for _, victim := range s.clients.add(c, server.MaxClients) {
		s.clients.evicted.Add(1)
		s.log.Warn("max_clients is reached; closed the idlest connection to make room", "client", victim.name)
		victim.drop()
	}
	s.clients.serving.Go(func() {
		defer s.clients.remove(c)
		c.serve()
	})
}

// add registers c, and returns the connections that have to go to make room.
func (cs *clients) add(c *conn, limit int) (victims []*conn) {
	cs.mu.Lock()
	defer cs.mu.Unlock()
	if cs.conns == nil {
		cs.conns = map[*conn]bool{}
	}
	for len(cs.conns) >= limit {
		var idlest *conn
		for other := range cs.conns {
			if idlest == nil || cmp.Or(cmp.Compare(other.worth(), idlest.worth()), other.connected.Compare(idlest.connected)) < 0 {
				idlest = other
			}
		}
		cs.forget(idlest)
		victims = append(victims, idlest)
	}
	cs.conns[c] = true
	return victims
}

// worth is least for a connection that never sent a valid request, then for one
// whose client has sent its last, then for the longest idle.
func (c *conn) worth() int64 {
	if c.finished.Err() != nil {
		return min(c.lastValid.Load(), 1)
	}
	return 2 * c.lastValid.Load()
}

func (cs *clients) remove(c *conn) {
	cs.mu.Lock()
	defer cs.mu.Unlock()
	cs.forget(c)
}

// forget takes c off the list, if it is still there. The caller holds the lock.
func (cs *clients) forget(c *conn) {
	if cs.conns[c] {
		delete(cs.conns, c)
		cs.former += c.requests.Load()
	}
}

func (cs *clients) requests() uint64 {
	cs.mu.Lock()
	defer cs.mu.Unlock()
	total := cs.former
	for c := range cs.conns {
		total += c.requests.Load()
	}
	return total
}

func (cs *clients) all() []*conn {
	cs.mu.Lock()
	defer cs.mu.Unlock()
	return slices.Collect(maps.Keys(cs.conns))
}

func (cs *clients) dropUnwelcome(allow config.Access) {
	for _, c := range cs.all() {
		if !allow.Admits(c.host) {
			c.drop()
		}
	}
}

// closeAll ends every connection once its pending requests are answered.
func (cs *clients) closeAll() {
	conns := cs.all()
	for _, c := range conns {
		_ = c.socket.SetReadDeadline(time.Now()) // fails only if it is closed already
	}
	impatience := time.AfterFunc(farewell, func() {
		for _, c := range conns {
			c.drop()
		}
	})
	defer impatience.Stop()
	cs.serving.Wait()
}
