package plant

import (
	"context"
	"sync/atomic"
	"time"

	"github.com/busloom/busloom/gateway/internal/service"

	"github.com/busloom/busloom/serialbus"
)

// A caller is whoever wants something of a device: a client's request, or a poller.
type caller struct {
	presence service.Presence
	turn     service.Turn
	client   string // empty unless it is one
	mayWrite bool
	priority serialbus.Priority
	arrived  time.Time
	sent     *atomic.Bool // see service.Request
	deadline time.Time    // for waiting in queues

	settingUp bool // it writes the device's setup
	harmless  bool // its writes change no value
	tentative bool // it reads ahead, and leaves retries to the client
	trying    bool // its read is the gateway's own idea, which the device is free to refuse
	skipped   bool // a write of it has not been sent, under write_refresh
}

// background returns a caller for a device's own reads, which end with ctx.
func (d *device) background(ctx context.Context) *caller {
	return &caller{presence: service.NewPresence(ctx, ctx), turn: service.Turn{Host: d.config.Name}, priority: serialbus.Poll, arrived: time.Now()}
}

// ctx is done once nothing more is to be sent for the caller.
func (c *caller) ctx() context.Context { return c.presence.Context(c.priority == serialbus.Write) }

// crowded is the length of queue from which a line counts as flooded.
const crowded = 32

// onTerms addresses a request to a device, on the caller's terms.
func (l *line) onTerms(c *caller, to serialbus.Device, r serialbus.Request) serialbus.Request {
	r.Device, r.Client, r.Priority, r.Deadline = to, c.turn.Host, c.priority, c.deadline
	if c.priority == serialbus.Write {
		r.Withdraw = c.presence.Leaving()
	}
	if c.turn.Group != "" && l.Status().Queued >= crowded {
		r.Client += c.turn.Group
	}
	return r
}

// do sends a request to a device for a caller that waits.
func (l *line) do(c *caller, to serialbus.Device, r serialbus.Request) ([]byte, error) {
	r = l.onTerms(c, to, r)
	var sent time.Time
	onSend := r.OnSend
	r.OnSend = func() {
		if sent.IsZero() {
			sent = time.Now()
		}
		if c.sent != nil && c.priority == serialbus.Write && !r.Repeatable {
			c.sent.Store(true)
		}
		if onSend != nil {
			onSend()
		}
	}
	if c.client != "" {
		l.clients.Add(1)
		defer func() {
			l.lastClient.Store(l.uptime(time.Now()))
			l.clients.Add(-1)
		}()
	}
	reply, err := l.Do(c.ctx(), r)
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

// await puts a token into a channel that holds one, as soon as that is free.
func (c *caller) await(token chan<- struct{}) error {
	select {
	case token <- struct{}{}:
		return nil
	default:
	}
	c.presence.Waited()
	var expired <-chan time.Time
	if !c.deadline.IsZero() {
		expired = time.After(time.Until(c.deadline))
	}
	select {
	case token <- struct{}{}:
		return nil
	case <-c.ctx().Done():
		return c.ctx().Err()
	case <-expired:
		return serialbus.ErrBusy
	}
}
