package plant

import "sync/atomic"

// hits counts clients' reads of a module: those that the cache has served, and the others.
type hits struct{ served, missed atomic.Uint64 }

func (h *hits) count(served bool) {
	if served {
		h.served.Add(1)
	} else {
		h.missed.Add(1)
	}
}

// countHits is called once for each read of the map, when memory has given what it has.
func (c *call) countHits() {
	for i := range c.plan.Fetches {
		if f := &c.plan.Fetches[i]; !f.Status {
			c.devices[f.Device].hits.count(f.Reply != nil)
		}
	}
}
