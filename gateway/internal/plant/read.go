package plant

import (
	"errors"
	"slices"
	"sync"
	"sync/atomic"
	"time"

	"github.com/busloom/busloom/gateway/internal/service"
	"github.com/busloom/busloom/internal/logs"

	"github.com/busloom/busloom/mapping"
	"github.com/busloom/busloom/serialbus"
)

func (c *call) planRead() error {
	err := c.Map.PlanRead(&c.plan, c.unit, c.at(c.Read), c.Read.Count)
	if c.Server.UnmappedZero && errors.Is(err, mapping.ErrUnmapped) {
		return nil
	}
	return err
}

// readMap carries out the planned read, and appends the reply.
func (c *call) readMap(dst []byte) ([]byte, error) {
	if err := c.fill(); err != nil {
		return nil, err
	}
	start := len(dst)
	dst, err := c.plan.Append(append(dst, c.Function(), 0))
	dst[start+1] = byte(len(dst) - start - 2)
	return dst, err
}

// fill fills in the fetches of the planned read.
func (c *call) fill() error {
	var missing []*mapping.Fetch
	for i := range c.plan.Fetches {
		f := &c.plan.Fetches[i]
		if c.devices[f.Device].fillFromMemory(&c.caller, f) {
			continue
		}
		if !c.mayWait {
			return service.ErrMustWait
		}
		missing = append(missing, f)
	}
	c.countHits()
	if len(missing) > 0 {
		c.fillFromLines(c.caller, missing)
		for i := range c.plan.Fetches { // status points show the outcome of this very traffic
			if f := &c.plan.Fetches[i]; f.Status {
				f.Health, _ = c.devices[f.Device].health(&c.caller)
				substituted := func(other *mapping.Fetch) bool { return other.Device == f.Device && other.Silent }
				f.Health.Online = f.Health.Online && !slices.ContainsFunc(missing, substituted)
			}
		}
	}
	return nil
}

// fillFromMemory fills in f if that takes no traffic.
func (d *device) fillFromMemory(c *caller, f *mapping.Fetch) (filled bool) {
	needsNoLine := f.Ask == mapping.Query{}
	if !needsNoLine {
		d.noteAsked(c)
	}
	if f.Status {
		f.Health, filled = d.health(c)
		return filled || needsNoLine
	}
	d.expect(c, f.Need, f.Ask)
	f.Reply = d.cached(c, f.Need)
	return f.Reply != nil
}

// fillFromLines fills in fetches: the lines in parallel, and on each one fetch at
// a time, so that a wide request does not hold up other clients. It stops once
// the read has failed.
func (p *layout) fillFromLines(c caller, fetches []*mapping.Fetch) {
	byLine := map[*line][]*mapping.Fetch{}
	for _, f := range fetches {
		l := p.devices[f.Device].line
		byLine[l] = append(byLine[l], f)
	}
	var failed atomic.Bool
	fill := func(c caller, fetches []*mapping.Fetch) {
		spanned := map[*device]map[mapping.Query]outcome{}
		for _, f := range fetches {
			if failed.Load() {
				return
			}
			d := p.devices[f.Device]
			if _, tried := spanned[d]; !tried && d.joinsReads() {
				spanned[d] = d.fetchSpanning(&c, readsOf(fetches, f.Device), d.config.MaxAge)
			}
			if o, done := spanned[d][f.Ask]; done {
				d.fill(f, o.reply, o.err)
			} else {
				d.fillFromLine(&c, f)
			}
			if f.Failed() {
				failed.Store(true)
			}
			// Where one device has fallen silent, the line is busy finding out about others.
			if f.Silent || f.Status && d.failing() {
				c.deadline = time.Now().Add(p.Server.RequestTimeout)
			}
		}
	}
	if len(byLine) == 1 {
		fill(c, fetches)
		return
	}
	var lines sync.WaitGroup
	for _, share := range byLine {
		lines.Go(func() {
			defer logs.Contain(p.options.Log, "a connection", func() { share[0].Err, share[0].Silent = errAbandoned, false })
			fill(c, share)
		})
	}
	lines.Wait()
}

// readsOf returns the different queries that fetches ask of one device.
func readsOf(fetches []*mapping.Fetch, device int) (reads []mapping.Query) {
	for _, f := range fetches {
		if f.Device == device && !f.Status && !slices.Contains(reads, f.Ask) {
			reads = append(reads, f.Ask)
		}
	}
	return reads
}

func (d *device) fillFromLine(c *caller, f *mapping.Fetch) {
	if d.stream != nil {
		reply, err := d.awaitFrame(c, f.Need)
		d.fill(f, reply, err)
		return
	}
	// What has an answer for a silent device waits for no probe.
	if d.offline() || !f.Status && d.missedByPolls(f.Ask) && d.cached(c, f.Need) == nil {
		if d.fill(f, nil, serialbus.ErrOffline); !f.Failed() {
			d.probe(f.Need, f.Ask)
			return
		}
	}
	reply, err := d.fetchWanted(c, f.Need, f.Ask)
	d.fill(f, reply, err)
}

func (d *device) fill(f *mapping.Fetch, reply *mapping.Reply, err error) {
	if f.Status { // the outcome shows in the device's health
		return
	}
	f.Reply, f.Err, f.Silent, f.Overwritten = reply, err, isSilence(err), false
	if f.Silent {
		last, overwritten := d.cache.last(f.Need)
		f.Reply, f.Overwritten = last.reply, overwritten
	}
}
