package mapping

import (
	"cmp"
	"math"
	"slices"

	"github.com/busloom/busloom/internal/wire/modbus"
)

// An Effect is what a write leaves in a device. It tells whether another write
// repeats or disturbs that, and whether a reading still shows it. All that are
// compared must be for one device, under one map.
type Effect struct {
	cells   []cell
	changes []change // none if the write was passed through
}

// A cell is some bits of a coil, a register or a text point's channel, and their new value.
type cell struct {
	text        *point
	table       Table
	index       int
	mask, value uint64
	decimal     float64
}

// EffectOf returns the effect of a Modbus request, or nil unless that is a plain write.
func EffectOf(pdu []byte) *Effect {
	r, err := modbus.ParseRequest(pdu)
	if err != nil || r.Write.Count == 0 || r.Function() > modbus.WriteMultipleRegisters {
		return nil
	}
	e, table := &Effect{}, TableOf(r.Function())
	for i := range r.Write.Count {
		e.cells = append(e.cells, cell{table: table, index: r.Write.Start + i, mask: 0xFFFF, value: uint64(modbus.Cell(r.Data, i, table.Bits()))})
	}
	return e
}

// effectOf returns nil for a command, and for a value whose bits depend on a reading.
func effectOf(changes []change) *Effect {
	e := &Effect{changes: changes}
	for _, c := range changes {
		p := c.rule.point
		switch {
		case p.IsTrigger() || p.exponent != nil || len(p.Choices) == 1:
			return nil
		case p.text != nil:
			e.cells = append(e.cells, cell{text: p, index: int(c.channel), mask: c.mask, value: c.word, decimal: c.decimal})
		case p.Type == Bit:
			e.cells = append(e.cells, cell{table: Coil, index: c.span().Start, mask: 0xFFFF, value: c.word})
		default:
			masks, values := c.bytes(c.mask), c.bytes(c.word)
			size := len(values) / p.width
			for i := range p.width {
				e.cells = append(e.cells, cell{
					table: Holding, index: c.span().Start + i, mask: ABCD.load(masks[size*i:][:size]), value: ABCD.load(values[size*i:][:size]),
				})
			}
		}
	}
	return e
}

// Equal reports whether both write the same to the same places.
func (e *Effect) Equal(other *Effect) bool { return slices.Equal(e.cells, other.cells) }

// Overlaps reports whether both write to some place.
func (e *Effect) Overlaps(other *Effect) bool {
	return e.anyPair(other, func(a, b cell) bool {
		return a.text == b.text && a.table == b.table && a.index == b.index && a.mask&b.mask != 0
	})
}

// MayAlias reports whether both write to different points of a text module. Nothing
// says that those are not one output under two names.
func (e *Effect) MayAlias(other *Effect) bool {
	return e.anyPair(other, func(a, b cell) bool { return a.text != b.text })
}

func (e *Effect) anyPair(other *Effect, is func(a, b cell) bool) bool {
	return slices.ContainsFunc(e.cells, func(a cell) bool {
		return slices.ContainsFunc(other.cells, func(b cell) bool { return is(a, b) })
	})
}

// Differs reports whether a reply shows another value than was written.
func (e *Effect) Differs(r *Reply) bool {
	if e.changes != nil {
		return slices.ContainsFunc(e.changes, func(c change) bool { return c.differs(r) })
	}
	return slices.ContainsFunc(e.cells, func(c cell) bool {
		at := modbus.Span{Start: c.index, Count: 1}
		switch {
		case !r.query.Covers(Query{table: c.table, span: at}):
			return false
		case c.table.Bits():
			return r.bit(c.index) != (c.value == 1)
		}
		return ABCD.load(r.registers(at)) != c.value
	})
}

func (c *change) differs(r *Reply) bool {
	p := c.rule.point
	if p.text == nil {
		return r.query.Covers(p.needs(int(c.channel))) && c.deviceWord(r)&c.mask != c.word
	}
	if !r.query.Covers(c.block.Query) {
		return false
	}
	read := r.values[c.slot]
	if !p.text.decimal {
		return math.IsNaN(read) || uint64(read)&c.mask != c.word
	}
	// The module has been told the value to so many digits as the command has.
	field, _ := cmp.Or(p.text.one, p.text.all).Send.ValueField()
	got, ok := field.Format(read)
	want, _ := field.Format(c.decimal)
	return !ok || got != want
}
