package gateway

import (
	"context"
	"time"

	"github.com/busloom/busloom/serialbus"
)

// A caller is whoever wants something of a device: a client's request, or a poller.
type caller struct {
	ctx      context.Context
	turn     turn
	priority serialbus.Priority
	arrived  time.Time
	deadline time.Time // for waiting in queues

	// finished is closed when the client of a write has sent its FIN. The write is
	// then dropped wherever it has to wait: behind the connection's other requests,
	// for the device's lock, for the line, or behind a part of itself (begun).
	finished <-chan struct{}
	begun    bool
}

// A turn says with whom a caller shares a place in a line's round. Hosts take
// turns, and within a host so do its connections, which have one request queued
// each. On a crowded line, a host's new, paced and pressing connections also take
// turns as groups, so that a flood of one kind leaves room for the others.
type turn struct{ host, kind string }

// crowded is the length of queue from which a line counts as flooded.
const crowded = 32

// do sends a request to a device on the caller's terms.
func (l *line) do(c *caller, to serialbus.Device, r serialbus.Request) ([]byte, error) {
	r.Device, r.Client, r.Priority, r.Deadline, r.Withdraw = to, c.turn.host, c.priority, c.deadline, c.finished
	if l.Status().Queued >= crowded {
		r.Client += c.turn.kind
	}
	var sent time.Time
	onSend := r.OnSend
	r.OnSend = func() {
		if sent.IsZero() {
			sent = time.Now()
		}
		if onSend != nil {
			onSend()
		}
	}
	reply, err := l.Do(c.ctx, r)
	if !sent.IsZero() {
		c.extend(time.Since(sent))
	}
	return reply, err
}

// extend moves the deadline by time that was spent on the wire, not in a queue,
// so that a long request is not cut off by its own length.
func (c *caller) extend(by time.Duration) {
	if !c.deadline.IsZero() {
		c.deadline = c.deadline.Add(by)
	}
}

func isClosed(c <-chan struct{}) bool {
	select {
	case <-c:
		return true
	default:
		return false
	}
}
