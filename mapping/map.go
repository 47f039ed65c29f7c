package mapping

import (
	"cmp"
	"errors"
	"math"
	"slices"
)

// Errors of reading and writing the map, to be tested with [errors.Is].
var (
	ErrUnmapped = errors.New("the address is not mapped")
	ErrReadOnly = errors.New("the value is read-only")
	ErrPartial  = errors.New("the write covers only part of a value")
	ErrRange    = errors.New("the value is outside the point's range")
	// ErrState means that what the device reports forbids the write, or leaves a
	// bit without a value.
	ErrState = errors.New("the device's state does not allow it")
)

// maxChannels is far above any plant, and keeps a slip from using up the memory.
const maxChannels = 1_000_000

// A Map is the register map that clients see, for all unit ids.
type Map struct {
	devices []*device
	byName  map[string]*device
	units   [256]*[Input + 1][]entry // each table's entries, by address
}

// An entry is one channel in the map. Packed bits share an address.
type entry struct {
	rule    *rule
	block   *block // nil if nothing is fetched for it
	channel int32
	slot    int32 // in a text reply
	at      uint16
	shift   uint8 // of a packed bit
}

// end is the address after the entry's last.
func (e *entry) end() int { return int(e.at) + e.rule.width }

// New builds a map. It reports every problem that it finds, and returns nil
// unless all are warnings.
func New(devices []Device, rules []Rule) (*Map, []Problem) {
	m := &Map{byName: map[string]*device{}}
	for i, spec := range devices {
		d, err := compileDevice(spec, i)
		if err != nil {
			return nil, []Problem{{Rule: -1, Message: err.Error()}}
		}
		m.devices, m.byName[d.Name] = append(m.devices, d), d
	}

	var compiled []*rule
	var problems []Problem
	channels, end := 0, 0 // end is the address behind the last rule
	for i, spec := range rules {
		if !spec.Behind {
			end = int(spec.At.Index)
		} else if end > math.MaxUint16 {
			problems = append(problems, Problem{Rule: i, Key: "at", Message: spec.From + " would lie past address 65535; start lower"})
			continue
		}
		spec.At.Index = uint16(end)
		r, problem := m.compileRule(spec, i)
		if problem == nil {
			end += r.size()
			if channels += r.Count; channels > maxChannels {
				return nil, append(problems, Problem{Rule: i, Message: "the map has more than 1,000,000 values; split it between gateways"})
			}
			compiled, problem = append(compiled, r), r.misfit()
		}
		if problem != nil {
			problems = append(problems, *problem)
		}
	}
	slices.SortStableFunc(compiled, func(a, b *rule) int {
		return cmp.Or(cmp.Compare(a.Unit, b.Unit), cmp.Compare(a.At.Table, b.At.Table), cmp.Compare(a.At.Index, b.At.Index))
	})
	problems = append(problems, overlaps(compiled)...)
	slices.SortStableFunc(problems, func(a, b Problem) int { return a.Rule - b.Rule })
	if slices.ContainsFunc(problems, func(p Problem) bool { return !p.Warning }) {
		return nil, problems
	}
	m.layOut(compiled)
	return m, problems
}

// overlaps blames the later of two rules that claim one address.
func overlaps(sorted []*rule) (problems []Problem) {
	end := func(r *rule) int { return int(r.At.Index) + r.size() }
	var reach *rule // the rule that reaches furthest so far
	for _, r := range sorted {
		if reach == nil || reach.Unit != r.Unit || reach.At.Table != r.At.Table {
			reach = r
			continue
		}
		if int(r.At.Index) < end(reach) {
			earlier, later := reach, r
			if earlier.index > later.index {
				earlier, later = later, earlier
			}
			problem := refuse("at", "%s is already taken by %s (%s.%s, line %d)", r.At, earlier.From,
				earlier.At.Table, numberRange(int(earlier.At.Index), end(earlier)-1), earlier.Line)
			problem.Rule = later.index
			problems = append(problems, *problem)
		}
		if end(r) > end(reach) {
			reach = r
		}
	}
	return problems
}

func (m *Map) layOut(sorted []*rule) {
	for _, r := range sorted {
		if m.units[r.Unit] == nil {
			m.units[r.Unit] = new([Input + 1][]entry)
		}
		r.device.mapped = true
		table := &m.units[r.Unit][r.At.Table]
		for i := range r.Count {
			e := entry{rule: r, channel: int32(r.first + i), at: r.At.Index + uint16(i*r.width)}
			if r.Type == Bits {
				e.at, e.shift = r.At.Index+uint16(i/16), uint8(i%16)
			}
			*table = append(*table, e)
		}
	}
	for _, table := range m.tables {
		for i := range table {
			if e := &table[i]; e.rule.point.fetched() {
				e.rule.device.entries = append(e.rule.device.entries, e)
			}
		}
	}
	for _, d := range m.devices {
		d.planBlocks()
	}
}

// tables yields every table of every unit, with the unit's id.
func (m *Map) tables(yield func(uint8, []entry) bool) {
	for id, unit := range m.units {
		if unit == nil {
			continue
		}
		for _, t := range []Table{Coil, Discrete, Input, Holding} {
			if !yield(uint8(id), unit[t]) {
				return
			}
		}
	}
}

// Serves reports whether any rule is placed under a unit id.
func (m *Map) Serves(unit uint8) bool { return m.units[unit] != nil }

// Polls returns the queries that refresh all that is mapped of a device, given
// by its index. If that is only its status, they check that it answers.
func (m *Map) Polls(device int) []Query { return slices.Clone(m.devices[device].polls) }

// covering returns the entries that touch count addresses from at, and whether
// they leave none of them out.
func (m *Map) covering(unit uint8, at Address, count int) (entries []entry, complete bool) {
	if m.units[unit] == nil {
		return nil, false
	}
	table := m.units[unit][at.Table]
	next, end := int(at.Index), int(at.Index)+count
	first, _ := slices.BinarySearchFunc(table, next, func(e entry, start int) int { return int(e.at) - start })
	for first > 0 && table[first-1].end() > next {
		first--
	}
	last := first
	for complete = true; last < len(table) && int(table[last].at) < end; last++ {
		complete = complete && int(table[last].at) <= next
		next = table[last].end()
	}
	return table[first:last], complete && next >= end
}
