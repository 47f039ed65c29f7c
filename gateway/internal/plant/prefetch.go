package plant

import (
	"context"
	"errors"
	"time"

	"github.com/busloom/busloom/internal/logs"
	"github.com/busloom/busloom/mapping"
)

// A prefetch is one request that serves reads which are expected.
type prefetch struct {
	device *device
	query  mapping.Query
}

// start sends the request without waiting for it, and calls then at its end. It reports
// false, and does neither, while another caller's read is on its way for the same values.
func (p prefetch) start(ctx context.Context, then func()) bool {
	d, c := p.device, p.device.background(ctx)
	c.tentative = true
	r := d.line.onTerms(c, d.config.Device, d.readRequest(c, p.query))
	_, f, own := d.cache.board(wish{need: p.query, ask: p.query, since: c.arrived, background: true, tentative: true})
	if !own {
		return false
	}
	r.OnSend = func() { d.cache.depart(f) }
	request := r.Data
	done := func(data []byte, err error) {
		defer logs.Contain(d.options.Log, "a poller", func() {})
		defer then()
		defer d.cache.land(f)
		defer func() { p.learn(f.err) }() // after a panic too, or it would be sent again at once
		d.noteOutcome(c, request, err)
		d.receive(f, data, err)
	}
	if err := d.line.Start(ctx, r, done); err != nil {
		done(nil, err)
	}
	return true
}

// learn tells the demands that the request covers how it has fared.
func (p prefetch) learn(err error) {
	if errors.Is(err, context.Canceled) { // by a reload, whose agenda fetches it instead
		return
	}
	d, q := p.device, p.query
	d.demands.mu.Lock()
	defer d.demands.mu.Unlock()
	joined := true
	for read, m := range d.demands.all {
		joined = joined && m.block.request(read) != q
	}
	if err == nil || isRefusalOfRange(err) || joined && d.ignores(q, err) {
		d.learn(q, err == nil)
	}
	for read, m := range d.demands.all {
		own := m.block.request(read) == q
		switch {
		case !q.Covers(read):
		case err == nil:
			m.fetched = true
			m.block.note(q, nil)
		case own:
			m.failed = time.Now()
			m.block.note(q, err)
		case !isRefusalOfRange(err): // else it is tried by itself
			m.failed = time.Now()
		}
	}
}
