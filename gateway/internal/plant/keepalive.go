package plant

import (
	"context"
	"time"

	"github.com/busloom/busloom/internal/logs"
	"github.com/busloom/busloom/serialbus"
)

// offlineKeepalive spaces the keepalives of an offline device, each of which costs
// the line a timeout.
const offlineKeepalive = 8 * time.Second

// noteWriter records a request for the device from a client that may write.
func (d *device) noteWriter(arrived time.Time) {
	k := d.config.Keepalive
	if k == nil {
		return
	}
	now := d.line.uptime(arrived)
	if before := d.lastWriter.Swap(now); before == 0 || time.Duration(now-before) >= k.For/2 {
		select {
		case d.writerBack <- struct{}{}:
		default:
		}
	}
}

// writerPresent reports whether the keepalive is to go on.
func (d *device) writerPresent() bool {
	last, k := d.lastWriter.Load(), d.config.Keepalive
	return k.Always || last > 0 && time.Duration(d.line.uptime(time.Now())-last) < k.For
}

// keepAlive feeds a module's host watchdog while a client that may write is there.
func (d *device) keepAlive(ctx context.Context) {
	var failed time.Time
	for next := time.Now(); ; {
		var due <-chan time.Time
		if d.writerPresent() {
			due = time.After(time.Until(next))
		}
		select {
		case <-due:
			if d.writerPresent() {
				next = time.Now().Add(d.config.Keepalive.Every)
				if (time.Since(failed) >= offlineKeepalive || !d.offline()) && !d.feed(ctx) {
					failed = time.Now()
				}
			}
		case <-d.writerBack:
		case <-ctx.Done():
			return
		}
	}
}

// feed writes the keepalive once. It changes no value, so it leaves the caches alone.
func (d *device) feed(ctx context.Context) (fed bool) {
	defer logs.Contain(d.options.Log, "a keepalive", func() {})
	c := d.background(ctx)
	c.priority, c.harmless, c.deadline = serialbus.Write, true, c.arrived.Add(d.config.Keepalive.Every)
	writes, err := d.config.Keepalive.Plan()
	if err == nil && !writes[0].Broadcast { // that is for other modules too, and must not wait for this one
		if err = d.lock(c); err == nil {
			defer d.unlock()
		}
	}
	for i := 0; i < len(writes) && err == nil; i++ {
		if writes[i].Effect != nil { // a client may write there too
			d.acknowledged.disturb(d.config, writes[i].Effect)
		}
		err = d.send(c, writes[i])
	}
	if err != nil && ctx.Err() == nil && !isSilence(err) {
		d.options.Log.Warn("a keepalive was not written", "device", d.config.Name, "cause", err)
	}
	return err == nil
}
