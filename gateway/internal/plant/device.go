package plant

import (
	"context"
	"errors"
	"fmt"
	"math"
	"sync/atomic"
	"time"

	"github.com/busloom/busloom/internal/config"
	"github.com/busloom/busloom/mapping"
	"github.com/busloom/busloom/serialbus"
)

// A module is what the gateway knows of whatever answers at one place on a line.
type module struct {
	cache                 cache
	declared              *config.Device // under the latest config
	writing               chan struct{}  // holds a token from a write's first step to its last
	lastAsked, lastPolled atomic.Int64   // in the line's uptime; 0 for never
	lastWriter            atomic.Int64   // likewise, of a request from a client that may write
	setup                 setup
	demands               demands
	spans                 spans
	acknowledged          acknowledged
	hits                  hits
	refusals              refusals
}

// A device is a module under one config.
type device struct {
	*module
	config     *config.Device
	line       *line
	polls      []mapping.Query // none if it is not polled
	options    *Options
	logsWrites bool
	writerBack chan struct{} // wakes its keepalive
	stream     *stream       // nil unless it sends unasked
}

var errDisabled = fmt.Errorf("%w, by enabled: false in the config", serialbus.ErrOffline)

// transact sends a request on a caller's terms, whether or not the device has its setup.
func (d *device) transact(c *caller, r serialbus.Request) ([]byte, error) {
	if d.config.Disabled {
		return nil, errDisabled
	}
	reply, err := d.line.do(c, d.config.Device, r)
	d.noteOutcome(c, r.Data, err)
	return reply, err
}

// noteOutcome draws from the end of any request what it shows of the device.
func (d *device) noteOutcome(c *caller, request []byte, err error) {
	if err != nil && !isImpatience(err) {
		d.acknowledged.forget()
	}
	d.noteRefusal(c, request, err)
	if errors.Is(err, serialbus.ErrPortDown) || err != nil && d.line.Health(d.config.Device).Offline {
		d.cache.doubt()
		d.setup.set("", time.Time{}) // it may have lost power
	}
}

func (d *device) readRequest(c *caller, q mapping.Query) serialbus.Request {
	retries := d.config.Retries
	if c.tentative {
		retries = 0
	}
	return serialbus.Request{
		Data: q.Request(), Retries: retries, Repeatable: true,
		Frames: q.Frames(), RegisterBytes: q.RegisterBytes(),
		Accept: func(reply []byte) bool { return q.Parse(reply) != nil },
	}
}

// query reads from the device itself, past the cache.
func (d *device) query(c *caller, q mapping.Query) (*mapping.Reply, error) {
	data, err := d.do(c, d.readRequest(c, q))
	if err != nil {
		return nil, err
	}
	return d.parse(q, data), nil
}

func (d *device) parse(q mapping.Query, data []byte) *mapping.Reply {
	reply := q.Parse(data)
	d.acknowledged.compare(reply)
	return reply
}

// cached returns a reply that covers need and is young enough for c, or nil.
func (d *device) cached(c *caller, need mapping.Query) *mapping.Reply {
	if d.config.MaxAge == 0 {
		return nil
	}
	return d.cache.fresh(need, c.arrived.Add(-d.config.MaxAge))
}

// fetch returns a reply that covers need and is at most maxAge old: from the
// cache, from another caller's read, or by sending ask.
func (d *device) fetch(c *caller, need, ask mapping.Query, maxAge time.Duration) (*mapping.Reply, error) {
	w := wish{need: need, ask: ask, since: c.arrived.Add(-maxAge), cached: maxAge > 0, background: c.priority == serialbus.Poll, tentative: c.tentative}
	if !w.background && d.probedByPolls() && d.offline() {
		d.probe(need, ask)
		return nil, serialbus.ErrOffline
	}
	for {
		reply, f, own := d.cache.board(w)
		if reply != nil {
			return reply, nil
		}
		if own {
			d.fly(c, f)
		}
		select {
		case <-f.landed:
		case <-c.ctx().Done():
			return nil, c.ctx().Err()
		}

		// Another caller's time may have run out, or the device may have refused
		// or ignored a part of the query that this caller does not need.
		switch {
		case !own && (isImpatience(f.err) || f.err != nil && f.tentative):
			continue
		case !need.Covers(f.query) && (isRefusalOfRange(f.err) || f.ignored && !d.line.Health(d.config.Device).LastReply.IsZero()):
			w.ask, w.exact = need, true
			continue
		case !own && !f.sent.IsZero():
			c.extend(time.Since(f.sent))
		}
		return f.reply, f.err
	}
}

// offline reports whether the device is known not to answer on its open port.
func (d *device) offline() bool {
	return d.line.Health(d.config.Device).Offline && d.line.Status().Open
}

// failing reports whether the device's last request has gone unanswered.
func (d *device) failing() bool { return d.line.Health(d.config.Device).Misses > 0 }

// probe offers a read to an offline device, for a client that does not wait for it.
func (d *device) probe(need, ask mapping.Query) {
	c := d.background(context.Background())
	if _, f, own := d.cache.board(wish{need: need, ask: ask, since: c.arrived, background: true}); own {
		go d.fly(c, f)
	}
}

// fly sends the caller's own flight, and lands it.
func (d *device) fly(c *caller, f *flight) {
	defer d.replan()
	defer d.cache.land(f)
	r := d.readRequest(c, f.query)
	r.OnSend = func() { d.cache.depart(f) }
	data, err := d.do(c, r)
	d.receive(f, data, err)
}

// receive gives a flight its outcome.
func (d *device) receive(f *flight, data []byte, err error) {
	if err == nil {
		f.reply = d.parse(f.query, data)
		d.noteCost(f.query, time.Since(f.sent))
	}
	f.err = err
}

// health returns the device's status points, and whether it has been heard
// within max_age of the caller's arrival.
func (d *device) health(c *caller) (h mapping.Health, heard bool) {
	state := d.line.Health(d.config.Device)
	h = mapping.Health{Age: math.NaN(), Errors: state.Timeouts + state.Refusals + state.Corrupt}
	if state.LastReply.IsZero() {
		return h, false
	}
	heard = state.LastReply.After(c.arrived.Add(-d.config.MaxAge))
	h.Age = time.Since(state.LastReply).Seconds()
	h.Online = !d.config.Disabled && !state.Offline && (heard || state.Misses == 0) && d.line.Status().Open
	return h, heard
}

// lock makes c the only writer of the device until unlock.
func (d *device) lock(c *caller) error { return c.await(d.writing) }

func (d *device) unlock() { <-d.writing }

// writeRetries is how often a write that may be repeated at all is retried.
func (d *device) writeRetries() int {
	if d.config.RetryWrites {
		return d.config.Retries
	}
	return 0
}
