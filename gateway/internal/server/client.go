package server

import (
	"context"
	"net"
	"net/netip"
	"sync/atomic"
	"time"

	"github.com/busloom/busloom/gateway/internal/service"
	"github.com/busloom/busloom/internal/config"
	"github.com/busloom/busloom/internal/wire/modbus"
)

// A client is a master: a connection, a UDP peer or a serial line.
type client struct {
	server    *Server
	via       atomic.Pointer[config.Listener]
	number    uint64 // unique
	name      string
	host      netip.Addr  // invalid on a serial line
	turn      string      // its host, or its line
	title     string      // its name, with what its certificate says
	writer    atomic.Bool // it may write
	identity  *identity   // nil without TLS
	connected time.Time
	// pool is the listener among whose clients it counts, or nil if it counts among
	// the connections.
	pool *Listener
	// stopReading has it answer what is pending, and end.
	stopReading func()

	gone     context.Context // done when nothing can be answered any more
	drop     context.CancelFunc
	finished context.Context // done when it has sent its last, too
	finish   context.CancelFunc

	lastValid            atomic.Int64 // arrival of the last valid request, in ns of uptime; 0 for none
	requests, exceptions atomic.Uint64
	history              history
}

func (s *Server) newClient(via *config.Listener, from net.Addr) *client {
	c := &client{server: s, number: s.clients.made.Add(1), name: via.Name, turn: via.Name, connected: time.Now(), stopReading: func() {}}
	if from != nil {
		c.name, c.host = from.String(), hostOf(from)
		c.turn = c.host.String()
	}
	c.title = c.name
	c.via.Store(via)
	c.gone, c.drop = context.WithCancel(context.Background())
	c.finished, c.finish = context.WithCancel(c.gone)
	return c
}

func hostOf(a net.Addr) netip.Addr {
	address, _ := netip.ParseAddrPort(a.String()) // what is no IP address is on no list
	return address.Addr().Unmap()
}

// welcome reports whether server.allow lets an address in, and counts it if not.
func (s *Server) welcome(from net.Addr) bool {
	if s.config.Load().Allow.Admits(hostOf(from)) {
		return true
	}
	s.clients.refused.Add(1)
	s.log.Warn("refused a client that is not in server.allow", "client", from.String())
	return false
}

// review brings the client under the config in force, or drops it.
func (c *client) review() {
	c.server.reviewing.Lock() // or an earlier config's verdict could come last
	defer c.server.reviewing.Unlock()
	settings, former := c.server.config.Load(), c.via.Load()
	via := c.server.settings(former.Endpoint)
	switch {
	case via == nil,
		former.Kind != config.Serial && !settings.Allow.Admits(c.host),
		c.identity != nil && !c.identity.trustedBy(settings.TLS):
		c.drop()
	default:
		c.via.Store(via)
		c.writer.Store(!settings.ReadOnly && !via.ReadOnly && settings.AllowWrite.Admits(c.host, c.role(), via))
	}
}

func (c *client) role() string {
	if c.identity == nil {
		return ""
	}
	return c.identity.role
}

func (c *client) mayWrite() bool { return c.writer.Load() }

// note counts a request, and returns it parsed.
func (c *client) note(pdu []byte, arrived time.Time) modbus.Request {
	c.requests.Add(1)
	parsed, err := modbus.ParseRequest(pdu)
	if err == nil {
		c.lastValid.Store(1 + int64(arrived.Sub(c.server.started)))
	}
	return parsed
}

// answerNow appends the reply to a request, or returns nil if that needs a line.
func (c *client) answerNow(r service.Request, dst []byte) (reply []byte, cause error) {
	r.MayWrite, r.Client, r.Turn.Host = c.mayWrite(), c.title, c.turn
	if reply, cause = c.server.answerer.Answer(r, dst); reply == nil {
		return nil, nil
	}
	return reply, cause
}

// answer returns the reply to a request, however long that takes.
func (c *client) answer(r service.Request) (reply []byte, cause error) {
	r.MayWait = true
	return c.answerNow(r, nil)
}
