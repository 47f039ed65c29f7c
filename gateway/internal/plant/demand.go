package plant

import (
	"iter"
	"slices"
	"sync"
	"sync/atomic"
	"time"

	"github.com/busloom/busloom/gateway/internal/ahead"
	"github.com/busloom/busloom/mapping"
)

// maxDemands bounds the different reads that are followed for one device.
const maxDemands = 128

// demands are the reads that clients make of a module under poll: auto.
type demands struct {
	mu      sync.Mutex
	all     map[mapping.Query]*demand
	changed atomic.Bool // since the agenda last looked
}

type demand struct {
	ahead.Demand
	fetched bool      // ahead, and not asked for since
	failed  time.Time // when fetching it last did
	block   block
}

// expect records a client's read of q, a part of whole, so that the next can be fetched ahead.
func (d *device) expect(c *caller, q, whole mapping.Query) {
	if !d.config.PollAuto || c.client == "" {
		return
	}
	d.demands.mu.Lock()
	defer d.demands.mu.Unlock()
	m := d.demands.all[q]
	if m == nil {
		if m = d.demands.add(q, c.arrived); m == nil {
			return
		}
	}
	m.block.whole = whole
	if m.Note(c.client, c.turn.Host, c.arrived) {
		d.replan()
	}
	if m.fetched { // a write in between has undone it
		_, overwritten := d.cache.last(q)
		m.Used(!overwritten)
		m.fetched = false
	}
}

// add makes room by forgetting the stalest read that is not being repeated. It
// returns nil if all are. The caller holds the lock.
func (ds *demands) add(q mapping.Query, now time.Time) *demand {
	if ds.all == nil {
		ds.all = map[mapping.Query]*demand{}
	}
	if len(ds.all) >= maxDemands {
		var stalest *demand
		var key mapping.Query
		for k, m := range ds.all {
			if (stalest == nil || m.Last().Before(stalest.Last())) && m.Due(now, now, time.Hour).IsZero() {
				stalest, key = m, k
			}
		}
		if stalest == nil {
			return nil
		}
		delete(ds.all, key)
	}
	ds.all[q] = &demand{}
	return ds.all[q]
}

func (ds *demands) forget() {
	ds.mu.Lock()
	defer ds.mu.Unlock()
	ds.all = nil
}

type dueRead struct {
	query mapping.Query
	due   time.Time
}

// dueReads fills an empty slice with the reads that are expected, by when they are due.
func (d *device) dueReads(reads []dueRead, now time.Time) []dueRead {
	d.demands.mu.Lock()
	defer d.demands.mu.Unlock()
	for q, m := range d.demands.all {
		// After a failure it is for the client's own read to find out what is wrong.
		if due := m.Due(now, d.cache.expiry(q, d.config.MaxAge), d.config.MaxAge); !due.IsZero() && m.Last().After(m.failed) {
			reads = append(reads, dueRead{m.block.request(q), due})
		}
	}
	slices.SortFunc(reads, func(a, b dueRead) int { return a.due.Compare(b.due) })
	return reads
}

// tasks yields the requests that the device's expected reads call for. Bringing
// a device back, and its setup, are left to the clients' own reads.
func (d *device) tasks(now time.Time) iter.Seq[task] {
	return func(yield func(task) bool) {
		reads, maxAge := d.dueReads(make([]dueRead, 0, 4), now), d.config.MaxAge
		if needsSetup, _ := d.needsSetup(); len(reads) == 0 || needsSetup || d.offline() {
			return
		}
		// Reads that are due at about the same time can share a request.
		for len(reads) > 0 {
			together := make([]mapping.Query, 0, 4)
			for _, r := range reads {
				if r.due.Sub(reads[0].due) <= maxAge/2 {
					together = append(together, r.query)
				}
			}
			group := reads[:len(together)]
			for _, q := range d.plan(together) {
				first := slices.IndexFunc(group, func(r dueRead) bool { return q.Covers(r.query) })
				if !yield(task{Work: prefetch{d, q}, Due: group[first].due, Cost: d.cost(q) * 33 / 32, MaxAge: maxAge}) {
					return
				}
			}
			reads = reads[len(together):]
		}
	}
}
