package gateway

import (
	"context"
	"time"

	"github.com/busloom/busloom/mapping"
	"github.com/busloom/busloom/serialbus"
)

func (p *plant) startPolling() {
	ctx, stop := context.WithCancel(context.Background())
	p.stopPolling = stop
	for i, d := range p.devices {
		if d.config.Poll > 0 {
			p.polling.Go(func() { p.poll(ctx, d, p.Map.Polls(i)) })
		}
	}
}

func (p *plant) poll(ctx context.Context, d *device, queries []mapping.Query) {
	ticker := time.NewTicker(d.config.Poll)
	defer ticker.Stop()
	for len(queries) > 0 {
		p.pollOnce(ctx, d, queries)
		select {
		case <-ticker.C:
		case <-ctx.Done():
			return
		}
	}
}

func (p *plant) pollOnce(ctx context.Context, d *device, queries []mapping.Query) {
	defer contain(p.log, "a poller", func() {})
	for _, q := range queries {
		if !d.wanted() || ctx.Err() != nil {
			return
		}
		// What a client has just fetched is not fetched again. Errors show in the
		// device's health, and no conclusion is drawn from them here.
		c := caller{ctx: ctx, turn: d.config.Name, priority: serialbus.Poll, arrived: time.Now()}
		_, _ = d.fetch(&c, q, q, min(d.config.Poll, d.config.MaxAge)/4)
	}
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
