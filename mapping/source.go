package mapping

import (
	"cmp"
	"iter"
	"slices"
)

// A Source is a mapped channel of a point, as a selection of that one channel.
type Source struct {
	Selection
	Device  int // index among the map's devices
	Point   string
	Channel int
	Unit    string // the engineering unit
}

// Sources yields each mapped channel that can be read, once, by device, point and channel.
func (m *Map) Sources() iter.Seq[Source] {
	return func(yield func(Source) bool) {
		byDevice := make([][]*entry, len(m.devices))
		for _, table := range m.tables {
			for i := range table {
				if r := table[i].rule; !r.point.IsTrigger() {
					byDevice[r.device.index] = append(byDevice[r.device.index], &table[i])
				}
			}
		}
		order := func(a, b *entry) int {
			return cmp.Or(cmp.Compare(a.rule.point.Name, b.rule.point.Name), cmp.Compare(a.channel, b.channel))
		}
		var mapped, plain *rule
		for device, entries := range byDevice {
			slices.SortStableFunc(entries, order)
			for _, e := range slices.CompactFunc(entries, func(a, b *entry) bool { return order(a, b) == 0 }) {
				if e.rule != mapped {
					mapped, plain = e.rule, e.rule.plain()
				}
				s := Source{Selection: Selection{[]entry{*e}}, Device: device, Point: plain.point.Name, Channel: int(e.channel)}
				if s.entries[0].rule = plain; plain.point.origin != raw {
					s.Unit = plain.point.Channels[e.channel].Unit
				}
				if !yield(s) {
					return
				}
			}
		}
	}
}
