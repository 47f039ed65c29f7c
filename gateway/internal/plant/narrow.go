package plant

import (
	"errors"
	"time"

	"github.com/busloom/busloom/mapping"
	"github.com/busloom/busloom/serialbus"
)

// fetchWanted fetches for a client that has to wait. Ask has all mapped neighbours of
// need. Under poll: auto it is cut down to what clients are known to want: reading the
// rest could fill the line, and leave no time ever to get ahead.
func (d *device) fetchWanted(c *caller, need, ask mapping.Query) (*mapping.Reply, error) {
	part := d.narrow(need, ask)
	if part == ask {
		return d.fetch(c, need, ask, d.config.MaxAge)
	}
	reply, err := d.fetch(c, need, part, d.config.MaxAge)
	if _, refused := errors.AsType[serialbus.Exception](err); !refused && !d.ignores(part, err) {
		if err == nil {
			d.learn(part, true)
		}
		return reply, err
	}
	// Some devices give a block only whole, or only in pairs of registers.
	d.demands.mu.Lock()
	if m := d.demands.all[need]; m != nil {
		m.partRefused = time.Now()
	}
	d.demands.mu.Unlock()
	return d.fetch(c, need, ask, d.config.MaxAge)
}

// narrow returns the part of ask that is wanted with need, if reading ask in such parts is quicker.
func (d *device) narrow(need, ask mapping.Query) mapping.Query {
	if !d.config.PollAuto || need == ask {
		return ask
	}
	var wanted []mapping.Query
	d.demands.mu.Lock()
	if m := d.demands.all[need]; m != nil && m.Repeats() && time.Since(m.partRefused) > rememberRefusals {
		for q := range d.demands.all {
			if ask.Covers(q) {
				wanted = append(wanted, q)
			}
		}
	}
	d.demands.mu.Unlock()
	if len(wanted) == 0 {
		return ask
	}
	part, cost := ask, time.Duration(0)
	for _, q := range d.plan(wanted) {
		if cost += d.cost(q); q.Covers(need) {
			part = q
		}
	}
	if cost >= d.cost(ask) {
		return ask
	}
	return part
}
