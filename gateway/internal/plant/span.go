package plant

import (
	"slices"
	"sync"
	"time"

	"github.com/busloom/busloom/internal/join"
	"github.com/busloom/busloom/mapping"
)

// rememberRefusals for this long; then a hole is tried again.
const rememberRefusals = time.Hour

// spans is what is known of the requests that a module takes, and of their cost.
type spans struct {
	mu        sync.Mutex
	known     join.Knowledge
	forgetAt  time.Time
	thinkTime time.Duration // what a transaction takes beyond its time on the wire
}

// plan returns the requests that best cover reads.
func (d *device) plan(reads []mapping.Query) []mapping.Query {
	if len(reads) == 1 || !d.config.Protocol.Modbus() {
		return reads
	}
	d.spans.mu.Lock()
	defer d.spans.mu.Unlock()
	if !d.spans.forgetAt.IsZero() && time.Now().After(d.spans.forgetAt) {
		d.spans.known, d.spans.forgetAt = join.Knowledge{}, time.Time{}
	}
	return d.spans.known.Plan(reads, d.config.Limits(d.spans.thinkTime))
}

// cost is how long a read holds the line.
func (d *device) cost(q mapping.Query) time.Duration {
	d.spans.mu.Lock()
	defer d.spans.mu.Unlock()
	return d.config.WireTime(q) + d.spans.thinkTime
}

// noteCost records how long a read has taken from its transmission on.
func (d *device) noteCost(q mapping.Query, took time.Duration) {
	if !d.config.PollAuto && !d.config.Quirks.AutoGap {
		return
	}
	think := max(took+d.config.Bus.Line.Silence()+d.config.Bus.Line.Gap-d.config.WireTime(q), 0) + d.config.MinInterval
	d.spans.mu.Lock()
	defer d.spans.mu.Unlock()
	// It falls at once and rises slowly, since a retry is no response time.
	if d.spans.thinkTime == 0 || think < d.spans.thinkTime/2 {
		d.spans.thinkTime = think
	}
	d.spans.thinkTime += (min(think, 2*d.spans.thinkTime+time.Millisecond) - d.spans.thinkTime) / 4
}

func (d *device) learn(q mapping.Query, answered bool) {
	d.spans.mu.Lock()
	defer d.spans.mu.Unlock()
	if answered {
		d.spans.known.Answered(q)
		return
	}
	d.spans.known.Refused(q)
	if d.spans.forgetAt.IsZero() {
		d.spans.forgetAt = time.Now().Add(rememberRefusals)
	}
}

// ignores reports whether an error may mean that the device ignores q for what it spans.
func (d *device) ignores(q mapping.Query, err error) bool {
	d.spans.mu.Lock()
	defer d.spans.mu.Unlock()
	return isIgnored(err) && !d.spans.known.HasAnswered(q)
}

// joinsReads reports whether it is the time for fetchSpanning.
func (d *device) joinsReads() bool { return d.config.Quirks.AutoGap && !d.offline() }

// fetchSpanning fetches reads across the holes between them, where that pays. It
// returns a reply or an error for each of them that it has dealt with.
func (d *device) fetchSpanning(c *caller, reads []mapping.Query, maxAge time.Duration) map[mapping.Query]outcome {
	outcomes := map[mapping.Query]outcome{}
	for len(reads) > 1 {
		plan := d.plan(reads)
		i := slices.IndexFunc(plan, func(q mapping.Query) bool { return !slices.Contains(reads, q) })
		if i < 0 {
			break
		}
		q := plan[i]
		parts := slices.DeleteFunc(slices.Clone(reads), func(read mapping.Query) bool { return !q.Covers(read) })
		c.trying = true
		reply, err := d.fetch(c, q, q, maxAge)
		c.trying = false
		if isRefusalOfRange(err) {
			d.learn(q, false)
			continue
		}
		if d.ignores(q, err) { // or it is dead, which one of the parts will show
			if _, err = d.fetch(c, parts[0], parts[0], maxAge); !isSilence(err) {
				d.learn(q, false)
				break // each further try would cost a timeout
			}
		}
		if err == nil {
			d.learn(q, true)
		}
		for _, read := range parts {
			outcomes[read] = outcome{reply, err}
		}
		if reads = slices.DeleteFunc(slices.Clone(reads), q.Covers); err != nil {
			break
		}
	}
	return outcomes
}

type outcome struct {
	reply *mapping.Reply
	err   error
}
