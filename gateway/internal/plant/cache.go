package plant

import (
	"errors"
	"slices"
	"sync"
	"time"

	"github.com/busloom/busloom/mapping"
	"github.com/busloom/busloom/serialbus"
)

const (
	// maxReadings is more than it takes to poll every register of a device.
	maxReadings = 2048
	// retryIgnored is how long clients' reads ask only for what they need, after the
	// device has ignored a wider query.
	retryIgnored = time.Minute
)

// A cache holds a module's latest replies, and the reads on their way to it.
//
// A reply is as old as its request's first transmission, and belongs to the
// epoch at that moment. Each write starts a new epoch just before it is sent.
// Both happen on the line's goroutine, so epochs follow the order of the wire.
type cache struct {
	mu       sync.Mutex // never held during I/O
	epoch    uint64
	doubted  time.Time // replies up to then are from before the module was lost
	readings []reading // oldest first
	flights  []*flight
	// ignored has the queries that have gone unanswered and never been answered. A
	// device may ignore a request for one address that it lacks.
	ignored map[mapping.Query]time.Time
	cleared uint64 // replies of earlier epochs are from another module
}

type reading struct {
	query mapping.Query
	reply *mapping.Reply
	sent  time.Time // zero while it waits for the line
	epoch uint64
}

// errAbandoned is what the others hear if the goroutine that reads for them panics.
var errAbandoned = errors.New("the read was abandoned")

// A flight is a read that several callers may wait for. Its reply and error are its
// sender's alone until it has landed.
type flight struct {
	reading
	background, tentative bool
	err                   error
	ignored               bool
	landed                chan struct{}
}

// current reports whether r may be served to a caller who takes nothing older than since.
func (c *cache) current(r *reading, since time.Time) bool {
	return r.epoch == c.epoch && !r.sent.Before(since) && r.sent.After(c.doubted)
}

// latest returns the newest reading that covers need. The caller holds the lock.
func (c *cache) latest(need mapping.Query) *reading {
	for i := len(c.readings) - 1; i >= 0; i-- {
		if c.readings[i].query.Covers(need) {
			return &c.readings[i]
		}
	}
	return nil
}

// fresh returns a reply that covers need and may be served, or nil.
func (c *cache) fresh(need mapping.Query, since time.Time) *mapping.Reply {
	c.mu.Lock()
	defer c.mu.Unlock()
	if r := c.latest(need); r != nil && c.current(r, since) {
		return r.reply
	}
	return nil
}

// expiry is when the reply that covers need can no longer be served, or zero.
func (c *cache) expiry(need mapping.Query, maxAge time.Duration) time.Time {
	c.mu.Lock()
	defer c.mu.Unlock()
	if r := c.latest(need); r != nil && c.current(r, time.Time{}) {
		return r.sent.Add(maxAge)
	}
	return time.Time{}
}

// last returns the newest reading that covers need, whatever its age, and whether
// the module has been written to since.
func (c *cache) last(need mapping.Query) (r reading, overwritten bool) {
	c.mu.Lock()
	defer c.mu.Unlock()
	if found := c.latest(need); found != nil {
		r = *found
	}
	return r, r.epoch != c.epoch
}

// A wish is what a caller of board is after.
type wish struct {
	need, ask             mapping.Query
	since                 time.Time
	cached                bool // a reply that has landed will do
	background, tentative bool // as the caller is
	exact                 bool // a flight that asks for more than ask will not do
}

// board returns a reply if there is one, else a flight to wait for, else a new
// flight that the caller has to send and land.
func (c *cache) board(w wish) (reply *mapping.Reply, f *flight, own bool) {
	c.mu.Lock()
	defer c.mu.Unlock()
	if r := c.latest(w.need); w.cached && r != nil && c.current(r, w.since) {
		return r.reply, nil, false
	}
	if time.Since(c.ignored[w.ask]) < retryIgnored {
		w.ask, w.exact = w.need, true
	}
	for _, f := range c.flights {
		// A client does not wait for a poll that is still at the back of the queue.
		queued := f.sent.IsZero() && (w.background || !f.background)
		timely := queued || c.current(&f.reading, w.since)
		if timely && f.query.Covers(w.need) && (!w.exact || w.ask.Covers(f.query)) {
			return nil, f, false
		}
	}
	f = &flight{reading: reading{query: w.ask}, background: w.background, tentative: w.tentative, err: errAbandoned, landed: make(chan struct{})}
	c.flights = append(c.flights, f)
	return nil, f, true
}

// depart stamps a flight at its first transmission.
func (c *cache) depart(f *flight) {
	c.mu.Lock()
	defer c.mu.Unlock()
	if f.sent.IsZero() {
		f.sent, f.epoch = time.Now(), c.epoch
	}
}

// land ends a flight, and keeps its reply.
func (c *cache) land(f *flight) {
	c.mu.Lock()
	defer c.mu.Unlock()
	defer close(f.landed)
	c.flights = slices.DeleteFunc(c.flights, func(other *flight) bool { return other == f })
	if errors.Is(f.err, serialbus.ErrNoReply) && !f.sent.IsZero() && !f.tentative && c.latest(f.query) == nil {
		if c.ignored == nil || len(c.ignored) >= maxReadings {
			c.ignored = map[mapping.Query]time.Time{}
		}
		c.ignored[f.query], f.ignored = time.Now(), true
	}
	if f.reply == nil || f.epoch < c.cleared {
		return
	}
	delete(c.ignored, f.query)
	c.keep(f.reading)
}

// put keeps a reply that has come unasked, and is as old as its frame.
func (c *cache) put(q mapping.Query, reply *mapping.Reply, at time.Time) {
	c.mu.Lock()
	defer c.mu.Unlock()
	c.keep(reading{query: q, reply: reply, sent: at, epoch: c.epoch})
}

// keep puts a reading in place of the older ones that it covers. The caller holds the lock.
func (c *cache) keep(r reading) {
	c.readings = slices.DeleteFunc(c.readings, func(old reading) bool { return r.query.Covers(old.query) && !old.sent.After(r.sent) })
	i := len(c.readings)
	for i > 0 && c.readings[i-1].sent.After(r.sent) {
		i--
	}
	if c.readings = slices.Insert(c.readings, i, r); len(c.readings) > maxReadings {
		c.readings = slices.Delete(c.readings, 0, 1)
	}
}

// invalidate starts a new epoch.
func (c *cache) invalidate() {
	c.mu.Lock()
	defer c.mu.Unlock()
	c.epoch++
}

// clear forgets all replies, held values too.
func (c *cache) clear() {
	c.mu.Lock()
	defer c.mu.Unlock()
	c.epoch++
	c.cleared, c.readings, c.ignored = c.epoch, nil, nil
}

// doubt ends the serving of the present replies, except as held values.
func (c *cache) doubt() {
	c.mu.Lock()
	defer c.mu.Unlock()
	c.doubted = time.Now()
}
