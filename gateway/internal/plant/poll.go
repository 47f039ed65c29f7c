package plant

import (
	"context"
	"sync"
	"time"

	"github.com/busloom/busloom/internal/logs"
	"github.com/busloom/busloom/mapping"
)

// startPolling starts all that the gateway sends of its own accord.
func (p *layout) startPolling(pollers *sync.WaitGroup) {
	ctx, stop := context.WithCancel(context.Background())
	p.stopPolling = stop
	following := map[*line][]*device{}
	for _, d := range p.devices {
		if d.config.Disabled {
			continue
		}
		if len(d.polls) > 0 {
			pollers.Go(func() { p.poll(ctx, d) })
		}
		if d.config.Keepalive != nil {
			pollers.Go(func() { d.keepAlive(ctx) })
		}
		if d.config.PollAuto {
			following[d.line] = append(following[d.line], d)
		}
	}
	for l, devices := range following {
		l.readAhead(ctx, devices, p.options.Log)
	}
}

func (p *layout) poll(ctx context.Context, d *device) {
	ticker := time.NewTicker(d.config.Poll)
	defer ticker.Stop()
	for {
		p.pollOnce(ctx, d)
		var probe <-chan time.Time
		if h := d.line.Health(d.config.Device); h.Offline && d.wanted() {
			probe = time.After(max(time.Until(h.NextProbe), time.Second))
		}
		select {
		case <-ticker.C:
		case <-probe:
		case <-ctx.Done():
			return
		}
	}
}

func (p *layout) pollOnce(ctx context.Context, d *device) {
	defer logs.Contain(p.options.Log, "a poller", func() {})
	maxAge := min(d.config.Poll, d.config.MaxAge) / 4 // what a client has just fetched is not fetched again
	var spanned map[mapping.Query]outcome
	if d.wanted() && d.joinsReads() {
		spanned = d.fetchSpanning(d.background(ctx), d.polls, maxAge)
	}
	for _, q := range d.polls {
		if !d.wanted() || ctx.Err() != nil {
			return
		}
		d.lastPolled.Store(d.line.uptime(time.Now()))
		if _, done := spanned[q]; !done {
			_, _ = d.fetch(d.background(ctx), q, q, maxAge) // errors show in the device's health
		}
	}
}

// probedByPolls reports whether a poller is at work that probes the device, should
// it be offline, as often as a client could.
func (d *device) probedByPolls() bool {
	const soon = 5 * time.Second
	polled := d.lastPolled.Load()
	return len(d.polls) > 0 && d.config.Poll <= soon && polled > 0 && time.Duration(d.line.uptime(time.Now())-polled) <= d.config.Poll+time.Second
}

// missedByPolls reports whether the device has stopped answering a query that is polled.
func (d *device) missedByPolls(q mapping.Query) bool {
	last, _ := d.cache.last(q)
	return last.reply != nil && d.probedByPolls() && d.failing()
}

// uptime is a moment as a number that is never 0.
func (l *line) uptime(at time.Time) int64 { return 1 + int64(max(at.Sub(l.opened), 0)) }

// noteAsked records a client's request for the device.
func (d *device) noteAsked(c *caller) {
	if d.config.PollFor > 0 {
		d.lastAsked.Store(d.line.uptime(c.arrived))
	}
	if c.mayWrite {
		d.noteWriter(c.arrived)
	}
}

// wanted reports whether poll_for lets the polling go on. It starts with a
// client's first request: a PLC that was dead from the start is dead too.
func (d *device) wanted() bool {
	asked := time.Duration(d.lastAsked.Load())
	return d.config.PollFor == 0 || asked > 0 && time.Since(d.line.opened)-asked < d.config.PollFor
}
