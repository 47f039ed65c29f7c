package gateway

import (
	"context"
	"time"

	"github.com/busloom/busloom/serialbus"
)

func (p *plant) startPolling() {
	ctx, stop := context.WithCancel(context.Background())
	p.stopPolling = stop
	for _, d := range p.devices {
		if len(d.polls) > 0 {
			p.polling.Go(func() { p.poll(ctx, d) })
		}
	}
}

func (p *plant) poll(ctx context.Context, d *device) {
	ticker := time.NewTicker(d.config.Poll)
	defer ticker.Stop()
	for {
		p.pollOnce(ctx, d)
		var probe <-chan time.Time
		if h := d.line.Health(d.config.Device); h.Offline && h.NextProbe.After(time.Now()) {
			probe = time.After(time.Until(h.NextProbe))
		}
		select {
		case <-ticker.C:
		case <-probe:
		case <-ctx.Done():
			return
		}
	}
}

func (p *plant) pollOnce(ctx context.Context, d *device) {
	defer contain(p.log, "a poller", func() {})
	for _, q := range d.polls {
		if !d.wanted() || ctx.Err() != nil {
			return
		}
		// What a client has just fetched is not fetched again. Errors show in the
		// device's health, and no conclusion is drawn from them here.
		c := caller{ctx: ctx, turn: turn{host: d.config.Name}, priority: serialbus.Poll, arrived: time.Now()}
		_, _ = d.fetch(&c, q, q, min(d.config.Poll, d.config.MaxAge)/4)
	}
}

// leftToPoller reports whether the device is offline and a poller will soon probe
// it, so that no client's read has to wait for a timeout.
func (d *device) leftToPoller() bool {
	const soon = 5 * time.Second
	return len(d.polls) > 0 && d.config.Poll <= soon && d.line.Health(d.config.Device).Offline && d.line.Status().Open
}

// noteAsked records a client's request for the device.
func (d *device) noteAsked(arrived time.Time) {
	if d.config.PollFor > 0 {
		d.lastAsked.Store(1 + int64(arrived.Sub(d.line.opened)))
	}
}

// wanted reports whether poll_for lets the polling go on. It starts with a
// client's first request: a PLC that was dead from the start is dead too.
func (d *device) wanted() bool {
	asked := time.Duration(d.lastAsked.Load())
	return d.config.PollFor == 0 || asked > 0 && time.Since(d.line.opened)-asked < d.config.PollFor
}
