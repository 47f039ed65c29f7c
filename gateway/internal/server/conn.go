package server

import (
	"context"
	"errors"
	"io"
	"net"
	"net/netip"
	"os"
	"slices"
	"sync"
	"sync/atomic"
	"time"

	"github.com/busloom/busloom/gateway/internal/service"
	"github.com/busloom/busloom/internal/logs"

	"github.com/busloom/busloom/internal/wire/modbus"
)

const (
	// maxPipelined bounds the requests that wait on one connection.
	maxPipelined = 256
	// stuckAfter this long without taking a reply, a client is dropped.
	stuckAfter = 10 * time.Second
	// A client that pauses for thinkTime between a reply and its next request is
	// polling at its own pace, not as fast as the line allows.
	thinkTime = 20 * time.Millisecond
)

// A conn is a client's connection. Its goroutine reads requests and answers
// those that need no line. The others go in order to a second goroutine, so that
// the first can go on noting when each request arrives, and when the client leaves.
type conn struct {
	server    *Server
	socket    socket
	host      netip.Addr
	name      string
	connected time.Time

	gone     context.Context // done when nothing can be answered any more
	drop     context.CancelFunc
	finished context.Context // done when the client has sent its last
	finish   context.CancelFunc

	lastValid            atomic.Int64 // arrival of the last valid request, in ns of uptime; 0 for none
	requests, exceptions atomic.Uint64

	mu        sync.Mutex
	backlog   []request // the first is being served
	lastReply time.Time // to a request that needed a line
	working   sync.WaitGroup

	pdu [modbus.MaxPDU]byte // for the replies that are given at once

	sending  sync.Mutex
	deadline time.Time // of the socket's writes
}

// A request is a client's ADU and the circumstances of its arrival.
type request struct {
	modbus.ADU
	arrived  time.Time
	presence service.Presence
	turn     service.Turn
}

func newConn(s *Server, socket net.Conn) *conn {
	c := &conn{
		server: s, socket: newSocket(socket), host: hostOf(socket.RemoteAddr()), name: socket.RemoteAddr().String(),
		connected: time.Now(),
	}
	c.gone, c.drop = context.WithCancel(context.Background())
	c.finished, c.finish = context.WithCancel(c.gone)
	// Close waits for the pump, so it is left to a goroutine that holds no lock.
	context.AfterFunc(c.gone, func() { _ = socket.Close() })
	return c
}

func (c *conn) serve() {
	defer c.socket.Close()
	defer c.drop()
	defer c.working.Wait()
	defer logs.Contain(c.server.log, "a connection", c.drop)

	err := c.socket.pump(&stream{conn: c})
	c.finish()
	switch {
	case errors.Is(err, modbus.ErrNotModbus):
		c.server.log.Warn("closing a connection that does not speak Modbus TCP; set the client to Modbus TCP, not RTU over TCP", "client", c.name)
	case !errors.Is(err, io.EOF) && !errors.Is(err, os.ErrDeadlineExceeded):
		c.drop()
	}
}

func (c *conn) mayWrite() bool {
	settings := c.server.config.Load()
	return !settings.ReadOnly && settings.AllowWrite.Admits(c.host)
}

// waiting is the length of the backlog.
func (c *conn) waiting() int {
	c.mu.Lock()
	defer c.mu.Unlock()
	return len(c.backlog)
}

// take appends the reply to r if it can be given at once, and else queues r.
func (c *conn) take(r request, replies []byte) []byte {
	c.requests.Add(1)
	waiting := c.waiting()
	if waiting >= maxPipelined {
		return c.appendReply(replies, r, modbus.AppendException(c.pdu[:0], r.PDU[0], modbus.DeviceBusy))
	}
	if _, err := modbus.ParseRequest(r.PDU); err == nil {
		c.noteValid(r.arrived)
	}
	if waiting == 0 {
		if pdu, _ := c.server.answerer.Answer(service.Request{Unit: r.Unit, PDU: r.PDU, Arrived: r.arrived}, c.pdu[:0]); pdu != nil {
			return c.appendReply(replies, r, pdu)
		}
	}
	replies = c.send(replies, r.arrived) // so that they stay ahead of r's
	c.enqueue(r)
	return replies
}

func (c *conn) noteValid(arrived time.Time) {
	c.lastValid.Store(max(c.lastValid.Load(), 1+int64(arrived.Sub(c.server.started))))
}

// enqueue adds r to the backlog.
func (c *conn) enqueue(r request) {
	r.PDU, r.turn.Host, r.presence = slices.Clone(r.PDU), c.host.String(), service.NewPresence(c.gone, c.finished)
	c.mu.Lock()
	defer c.mu.Unlock()
	behind := len(c.backlog) > 0
	if behind {
		r.presence.Waited()
	}
	switch {
	case c.requests.Load() == 1:
		r.turn.Group = " new"
	case !behind && r.arrived.Sub(c.lastReply) >= thinkTime:
		r.turn.Group = " paced"
	}
	if c.backlog = append(c.backlog, r); !behind {
		c.working.Go(func() { c.work(r) })
	}
}

// work answers the backlog, whose first request is r, until it is empty.
func (c *conn) work(r request) {
	defer logs.Contain(c.server.log, "a connection", c.drop)
	for more := true; more && c.gone.Err() == nil; {
		pdu, _ := c.server.answerer.Answer(service.Request{
			Unit: r.Unit, PDU: r.PDU, Arrived: r.arrived, MayWait: true,
			Client: c.name, Turn: r.turn, MayWrite: c.mayWrite(), Presence: r.presence,
		}, nil)
		reply := c.appendReply(nil, r, pdu)

		// The backlog shrinks before the client can react to the reply, and no
		// later reply can slip in between.
		c.sending.Lock()
		now := time.Now()
		c.mu.Lock()
		c.backlog, c.lastReply = slices.Delete(c.backlog, 0, 1), now
		if more = len(c.backlog) > 0; more {
			r = c.backlog[0]
		}
		c.mu.Unlock()
		c.write(reply, now)
		c.sending.Unlock()
	}
}

func (c *conn) appendReply(dst []byte, r request, pdu []byte) []byte {
	if code, refused := modbus.ExceptionIn(pdu); refused {
		c.exceptions.Add(1)
		c.server.clients.exceptions[code].Add(1)
	}
	r.PDU = pdu
	return r.Append(dst)
}

// send writes whole replies, and returns the emptied buffer.
func (c *conn) send(replies []byte, now time.Time) []byte {
	if len(replies) > 0 {
		c.sending.Lock()
		c.write(replies, now)
		c.sending.Unlock()
	}
	return replies[:0]
}

func (c *conn) write(replies []byte, now time.Time) {
	if c.deadline.Sub(now) < stuckAfter { // moved only now and then, since that takes time
		c.deadline = now.Add(stuckAfter + time.Second)
		_ = c.socket.SetWriteDeadline(c.deadline) // the write fails too if this does
	}
	if _, err := c.socket.Write(replies); err != nil {
		c.drop()
	}
}
