package plant

import (
	"slices"
	"sync"
	"time"

	"github.com/busloom/busloom/internal/config"
	"github.com/busloom/busloom/mapping"
)

// maxAcknowledged bounds the writes that are remembered for one module.
const maxAcknowledged = 256

// acknowledged are the writes that a module is believed to hold, under write_refresh.
// Any doubt ends that belief.
type acknowledged struct {
	mu     sync.Mutex
	under  *config.Device
	writes []heldWrite
}

type heldWrite struct {
	effect   *mapping.Effect
	sent     time.Time // zero once it is in doubt
	failures uint64    // as they were before it
}

// failures counts all that has gone wrong with the device and its port.
func (d *device) failures() uint64 {
	h, port := d.line.Health(d.config.Device), d.line.Status()
	if !port.Open {
		port.Opens++
	}
	return h.Timeouts + h.Corrupt + h.Refusals + h.Foreign + port.Opens
}

// holds reports whether the device has lately acknowledged a write with this very
// effect, and nothing speaks against its being in force.
func (d *device) holds(effect *mapping.Effect) bool {
	if d.config.WriteRefresh == 0 || effect == nil {
		return false
	}
	failures := d.failures()
	a := &d.acknowledged
	a.mu.Lock()
	defer a.mu.Unlock()
	return a.under == d.config && slices.ContainsFunc(a.writes, func(w heldWrite) bool {
		return w.failures == failures && time.Since(w.sent) < d.config.WriteRefresh && w.effect.Equal(effect)
	})
}

// sendHeld sends a write, and remembers its effect, which is nil if it is not known.
// The caller holds the device's lock.
func (d *device) sendHeld(effect *mapping.Effect, send func() error) error {
	a := &d.acknowledged
	if d.config.WriteRefresh == 0 || effect == nil {
		a.forget()
		return send()
	}
	held := heldWrite{effect, time.Now(), d.failures()}
	a.disturb(d.config, effect)
	if err := send(); err != nil {
		a.forget()
		return err
	}
	a.mu.Lock()
	defer a.mu.Unlock()
	if a.under == d.config && len(a.writes) < maxAcknowledged {
		a.writes = append(a.writes, held)
	}
	return nil
}

// disturb gives up the writes that a new one may undo.
func (a *acknowledged) disturb(under *config.Device, effect *mapping.Effect) {
	a.mu.Lock()
	defer a.mu.Unlock()
	if a.under != under {
		a.under, a.writes = under, nil
	}
	changed := !slices.ContainsFunc(a.writes, func(w heldWrite) bool { return w.effect.Equal(effect) })
	a.writes = slices.DeleteFunc(a.writes, func(w heldWrite) bool { return w.effect.Overlaps(effect) })
	for i := range a.writes {
		if changed && a.writes[i].effect.MayAlias(effect) {
			a.writes[i].sent = time.Time{}
		}
	}
}

// compare gives up the writes that a reading does not bear out.
func (a *acknowledged) compare(reply *mapping.Reply) {
	a.mu.Lock()
	defer a.mu.Unlock()
	for i := range a.writes {
		if reply != nil && a.writes[i].effect.Differs(reply) {
			a.writes[i].sent = time.Time{}
		}
	}
}

func (a *acknowledged) forget() {
	a.mu.Lock()
	defer a.mu.Unlock()
	a.under, a.writes = nil, nil
}
