package gateway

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

	"github.com/busloom/busloom/internal/wire/modbus"
	"github.com/busloom/busloom/mapping"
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
	gateway   *Gateway
	socket    socket
	host      netip.Addr
	name      string
	connected time.Time

	gone     context.Context // done when nothing can be answered any more
	drop     context.CancelFunc
	finished chan struct{} // closed when the client has sent its last

	lastValid            atomic.Int64 // arrival of the last valid request, in ns of uptime; 0 for none
	requests, exceptions atomic.Uint64

	mu        sync.Mutex
	backlog   []request // the first is being served
	lastReply time.Time // to a request that needed a line
	working   sync.WaitGroup

	sending  sync.Mutex
	deadline time.Time // of the socket's writes
}

// A request is a client's ADU and the circumstances of its arrival.
type request struct {
	modbus.ADU
	arrived time.Time
	behind  bool // it had to wait for an earlier one
	turn    turn
}

// scratch is the memory that one goroutine reuses from request to request.
type scratch struct {
	call call
	plan mapping.Read
	pdu  [modbus.MaxPDU]byte
}

func newConn(g *Gateway, socket net.Conn) *conn {
	c := &conn{
		gateway: g, socket: newSocket(socket), host: hostOf(socket.RemoteAddr()), name: socket.RemoteAddr().String(),
		connected: time.Now(), finished: make(chan struct{}),
	}
	c.gone, c.drop = context.WithCancel(context.Background())
	// Close waits for the pump, so it is left to a goroutine that holds no lock.
	context.AfterFunc(c.gone, func() { _ = socket.Close() })
	return c
}

func (c *conn) serve() {
	defer c.socket.Close()
	defer c.drop()
	defer c.working.Wait()
	defer contain(c.gateway.log, "a connection", c.drop)

	err := c.socket.pump(&stream{conn: c})
	close(c.finished)
	switch {
	case errors.Is(err, modbus.ErrNotModbus):
		c.gateway.log.Warn("closing a connection that does not speak Modbus TCP; set the client to Modbus TCP, not RTU over TCP", "client", c.name)
	case !errors.Is(err, io.EOF) && !errors.Is(err, os.ErrDeadlineExceeded):
		c.drop()
	}
}

// waiting is the length of the backlog.
func (c *conn) waiting() int {
	c.mu.Lock()
	defer c.mu.Unlock()
	return len(c.backlog)
}

// take appends the reply to r if it can be given at once, and else queues r.
func (c *conn) take(r request, s *scratch, replies []byte) []byte {
	c.requests.Add(1)
	waiting := c.waiting()
	if waiting >= maxPipelined {
		return c.appendReply(replies, r, nil, modbus.DeviceBusy)
	}
	if waiting == 0 {
		if pdu, err := c.answer(r, s, false); !errors.Is(err, errNeedsLine) {
			return c.appendReply(replies, r, pdu, err)
		}
	} else if _, err := modbus.ParseRequest(r.PDU); err == nil {
		c.noteValid(r.arrived)
	}
	replies = c.send(replies, r.arrived) // so that they stay ahead of r's
	c.enqueue(r)
	return replies
}

func (c *conn) noteValid(arrived time.Time) {
	c.lastValid.Store(max(c.lastValid.Load(), 1+int64(arrived.Sub(c.gateway.started))))
}

// enqueue adds r to the backlog.
func (c *conn) enqueue(r request) {
	r.PDU, r.turn.host = slices.Clone(r.PDU), c.host.String()
	c.mu.Lock()
	defer c.mu.Unlock()
	switch r.behind = len(c.backlog) > 0; {
	case c.requests.Load() == 1:
		r.turn.kind = " new"
	case !r.behind && r.arrived.Sub(c.lastReply) >= thinkTime:
		r.turn.kind = " paced"
	}
	if c.backlog = append(c.backlog, r); !r.behind {
		c.working.Go(func() { c.work(r) })
	}
}

// work answers the backlog, whose first request is r, until it is empty.
func (c *conn) work(r request) {
	defer contain(c.gateway.log, "a connection", c.drop)
	var s scratch
	for more := true; more && c.gone.Err() == nil; {
		pdu, err := c.answer(r, &s, true)
		reply := c.appendReply(nil, r, pdu, err)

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

func (c *conn) appendReply(dst []byte, r request, pdu []byte, err error) []byte {
	if err != nil {
		code := exceptionFor(err)
		c.exceptions.Add(1)
		c.gateway.clients.exceptions[code].Add(1)
		pdu = modbus.AppendException(make([]byte, 0, 2), r.PDU[0], code)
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
