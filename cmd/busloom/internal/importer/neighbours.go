package importer

import (
	"cmp"
	"errors"
	"fmt"
	"regexp"
	"slices"
	"strings"

	"github.com/busloom/busloom/mapping"
)

var (
	// halfName splits the name of a row that may be half of a value. The second
	// group has the endings that can mean nothing else.
	halfName = regexp.MustCompile(`(?i)^(.+?)(?:[ _(（-]*((?:high|hi|low|lo)[ _-]?(?:word|16 ?bits?)|msw|lsw|[高低](?:16位|位|字))|[ _(（-]+(h|l|hi|lo|high|low))[)）]?$`)
	// A high and a low limit are two values.
	limitName = regexp.MustCompile(`(?i)alarm|limit|thresh|set|warn|trip|level|range|grenz|报警|限`)
)

// A half is what a row's name says about its part in a 32-bit value.
type half struct {
	stem       string
	high, sure bool
}

func halvesOf(e *entry) (halves []half) {
	for _, label := range e.labels {
		if m := halfName.FindStringSubmatch(label); m != nil && (m[2] != "" || !limitName.MatchString(label)) {
			ending := strings.ToLower(m[2] + m[3])
			halves = append(halves, half{m[1], ending[0] != 'l' && !strings.HasPrefix(ending, "低"), m[2] != ""})
		}
	}
	return halves
}

func isHalf(e *entry) bool { return len(halvesOf(e)) > 0 }

// byAddress returns the points in the order of their tables and addresses.
func byAddress(entries []*entry) []*entry {
	points := slices.DeleteFunc(slices.Clone(entries), func(e *entry) bool { return !e.isPoint() })
	slices.SortStableFunc(points, func(a, b *entry) int {
		return cmp.Or(cmp.Compare(a.At.Table, b.At.Table), cmp.Compare(a.At.Index, b.At.Index))
	})
	return points
}

// joinHalves makes one value of two neighbours that are named as its high and low word.
func joinHalves(entries []*entry) {
	points := byAddress(entries)
	whole := func(e *entry) bool { return e.isPoint() && e.Mask == 0 && e.count == 1 && !e.At.Table.Bits() }
	for i := 1; i < len(points); i++ {
		first, second := points[i-1], points[i]
		if !whole(first) || !whole(second) || first.At.Table != second.At.Table || first.At.Index+1 != second.At.Index {
			continue
		}
		for _, a := range halvesOf(first) {
			halves := halvesOf(second)
			if j := slices.IndexFunc(halves, func(b half) bool { return a.high != b.high && fold(a.stem) == fold(b.stem) }); j >= 0 {
				join(first, second, a)
				break
			}
		}
	}
}

func join(first, second *entry, name half) {
	high, low, order := first, second, mapping.ABCD
	if !name.high {
		high, low, order = second, first, mapping.CDAB
	}
	wide := high.Type.Registers() == 2 || low.Type.Registers() == 2
	if !wide && !name.sure && !low.untyped || high.scale != 1 && low.scale != 1 && high.scale != low.scale {
		for _, e := range []*entry{first, second} {
			e.inferred = append(e.inferred, "it is taken for a value of its own, and may be half of a 32-bit one")
		}
		return
	}
	switch {
	case high.Type.Registers() == 2:
		first.Type = high.Type
	case wide:
		first.Type = low.Type
	case high.Type == mapping.Int16:
		first.Type = mapping.Int32
	default:
		first.Type = mapping.Uint32
	}
	if first.scale == 1 {
		first.scale = second.scale
	}
	first.Order, first.unit, second.joined = order, cmp.Or(first.unit, second.unit), true
	if !name.sure {
		first.inferred = append(first.inferred, "two rows are taken for its high and low word")
	}
	for _, texts := range [][]string{first.labels, first.remarks} {
		for i, text := range texts {
			if m := halfName.FindStringSubmatch(text); m != nil {
				texts[i] = m[1]
			}
		}
	}
}

// checkNeighbours leaves the rows that contradict each other.
func checkNeighbours(entries []*entry) {
	var reach *entry // the point that reaches furthest so far
	for _, e := range byAddress(entries) {
		switch {
		case reach == nil || reach.At.Table != e.At.Table || int(e.At.Index) >= reach.end():
		case e.At == reach.At:
			if e.unplaced && reach.unplaced {
				e.left = errors.New("two bytes share its register, and the list does not say which is the high one")
				reach.left = e.left
			}
		case e.Mask != 0:
		case e.untyped || len(e.labels) == 0 || slices.Equal(e.labels, reach.labels):
			e.left = fmt.Errorf("it is a part of the %s on line %d", reach.Type, reach.row.Line)
			continue
		default:
			const overlap = "it overlaps the %s on line %d, so an address or a type is wrong"
			e.left, reach.left = fmt.Errorf(overlap, reach.Type, reach.row.Line), fmt.Errorf(overlap, e.Type, e.row.Line)
		}
		if reach == nil || reach.At.Table != e.At.Table || e.end() > reach.end() || e.end() == reach.end() && e.unplaced {
			reach = e
		}
	}
}
