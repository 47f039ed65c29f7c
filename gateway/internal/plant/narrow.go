package plant

import (
	"errors"
	"time"

	"github.com/busloom/busloom/mapping"
	"github.com/busloom/busloom/serialbus"
)

// A block is the mapped neighbours of a read that clients repeat. Some devices give it
// only whole, or only in pairs of registers.
type block struct {
	whole   mapping.Query
	given   mapping.Query // the part that the device has last answered
	refused time.Time     // when it last would not give a part
}

func (b *block) onlyWhole() bool { return time.Since(b.refused) <= rememberRefusals }

// request returns what to ask the device for, to have need.
func (b *block) request(need mapping.Query) mapping.Query {
	if b.onlyWhole() {
		return b.whole
	}
	return need
}

// note records how a request for a part has fared, and reports whether being a part
// may be why it has failed.
func (b *block) note(part mapping.Query, err error) (refused bool) {
	_, excepted := errors.AsType[serialbus.Exception](err)
	switch {
	case part.Covers(b.whole):
	case err == nil:
		b.given = part
	case isRefusalOfRange(err), part != b.given && (excepted || isIgnored(err)):
		b.refused = time.Now()
		return true
	}
	return false
}

// fetchWanted fetches for a client that has to wait. Ask has all mapped neighbours of
// need. Under poll: auto it is cut down to what clients are known to want: reading the
// rest could fill the line, and leave no time ever to get ahead.
func (d *device) fetchWanted(c *caller, need, ask mapping.Query) (*mapping.Reply, error) {
	if part := d.narrow(need, ask); part != ask {
		c.trying = true
		reply, err := d.fetch(c, need, part, d.config.MaxAge)
		if c.trying = false; err == nil {
			d.learn(part, true)
		}
		if !d.notePart(need, part, err) {
			return reply, err
		}
		d.refusals.replace(part.Request(), nil)
	}
	return d.fetch(c, need, ask, d.config.MaxAge)
}

func (d *device) notePart(need, part mapping.Query, err error) (refused bool) {
	d.demands.mu.Lock()
	defer d.demands.mu.Unlock()
	if m := d.demands.all[need]; m != nil {
		return m.block.note(part, err)
	}
	return err != nil // it has been forgotten meanwhile
}

// narrow returns the part of ask that is wanted with need, if reading ask in such parts is quicker.
func (d *device) narrow(need, ask mapping.Query) mapping.Query {
	if !d.config.PollAuto || need == ask {
		return ask
	}
	var wanted []mapping.Query
	d.demands.mu.Lock()
	if m := d.demands.all[need]; m != nil && m.Repeats() && !m.block.onlyWhole() {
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
