package mapping

import (
	"fmt"
	"maps"
	"math"
	"slices"
	"strings"

	"github.com/busloom/busloom/internal/suggest"
)

// A Selection is the mapped channels of one point, to be read and written in its
// engineering unit. How the map encodes them for clients plays no part.
type Selection struct{ entries []entry }

// Select finds "device.point", with all its mapped channels in their order, or
// "device.point.N". If there is no such, the error is an [ErrUnmapped].
func (m *Map) Select(name string) (Selection, error) {
	byChannel, points := map[int32]entry{}, map[string]bool{}
	for _, table := range m.tables {
		for _, e := range table {
			d, p := e.rule.device, e.rule.point
			rest, ok := strings.CutPrefix(name, d.Name+".")
			if !ok {
				continue
			}
			points[d.Name+"."+p.Name] = true
			point, number, one := strings.Cut(rest, ".")
			if channel, ok := parseIndex(number); !strings.EqualFold(point, p.Name) || one && (!ok || channel != int(e.channel)) {
				continue
			}
			if other, twice := byChannel[e.channel]; !twice || e.rank() > other.rank() {
				byChannel[e.channel] = e
			}
		}
	}
	if len(byChannel) == 0 {
		cure := "write device.point or device.point.N, for what a rule has mapped"
		if len(points) > 0 {
			cure = suggest.List("device's mapped points", slices.Sorted(maps.Keys(points)))
		}
		return Selection{}, fmt.Errorf("%q: %w; %s", name, ErrUnmapped, cure)
	}
	var s Selection
	for _, channel := range slices.Sorted(maps.Keys(byChannel)) {
		e := byChannel[channel]
		e.rule = e.rule.plain()
		s.entries = append(s.entries, e)
	}
	return s, nil
}

// plain returns the rule without what it does for clients.
func (r *rule) plain() *rule {
	plain := *r
	// A rule that maps one bit of a channel does not allow writing the others.
	plain.writable = plain.writable && plain.Bit == nil
	plain.Bit, plain.Invert, plain.scale, plain.OnFail = nil, false, identity, nil
	return &plain
}

// rank orders the places of a channel that is mapped twice.
func (e *entry) rank() (rank int) {
	if e.rule.Bit == nil {
		rank++
		if e.rule.writable {
			rank++
		}
	}
	return rank
}

// PlanRead plans the reading of the selection. [Read.Numbers] gives its values.
func (s Selection) PlanRead(r *Read) {
	*r = Read{Fetches: r.Fetches[:0], entries: s.entries, fetchOf: r.fetchOf[:0]}
	for i := range s.entries {
		r.fetchOf = append(r.fetchOf, r.include(&s.entries[i]))
	}
}

// Numbers returns the engineering values of a selection's read, with NaN for a
// fault. It fails with the error of the first fetch that has [Fetch.Failed].
func (r *Read) Numbers() ([]float64, error) {
	for i := range r.Fetches {
		if f := &r.Fetches[i]; f.Failed() {
			return nil, f.Err
		}
	}
	values := make([]float64, len(r.entries))
	for i := range r.entries {
		var f *Fetch
		if r.fetchOf[i] >= 0 {
			f = &r.Fetches[r.fetchOf[i]]
		}
		if values[i] = r.entries[i].engineering(f).value; math.IsInf(values[i], 0) {
			values[i] = math.NaN()
		}
	}
	return values, nil
}

// PlanWrite validates the writing of an engineering value to each channel, and
// returns the requests to send. Any other number of values is an [ErrPartial].
func (s Selection) PlanWrite(values []float64) ([]Write, error) {
	if len(values) != len(s.entries) {
		return nil, fmt.Errorf("%w: %d channels are mapped from %s on, and %d values were given", ErrPartial, len(s.entries), s.entries[0].source(), len(values))
	}
	var changes []change
	for i := range s.entries {
		e := &s.entries[i]
		if !e.rule.writable {
			return nil, fmt.Errorf("%s: %w", e.source(), ErrReadOnly)
		}
		c, ok := e.change(number{value: values[i]})
		if !ok {
			return nil, e.outOfRange()
		}
		if c.entry != nil {
			changes = append(changes, c)
		}
	}
	return planChanges(changes)
}
