package mapping

import (
	"cmp"
	"slices"

	"github.com/busloom/busloom/internal/wire/modbus"
)

// A block is a query that fetches mapped neighbours together. Polls refresh
// whole blocks, and a client's read never joins values of different blocks, so
// what it needs is always within one reply.
type block struct {
	Query
	// long marks the block of a raw rule that is too long for one request. It is
	// cut wherever a read needs it cut.
	long bool
}

func (d *device) planBlocks() {
	if d.Modbus {
		d.planModbusBlocks()
	} else {
		d.planTextBlocks()
	}
	d.probe = d.chooseProbe()
	if len(d.polls) == 0 && d.mapped && d.probe != (Query{}) {
		d.polls = []Query{d.probe}
	}
	d.entries = nil
}

// indivisible returns what has to come in one reply with e: its value and exponent, or all
// registers of a raw rule, since any two may be the halves of something.
func (e *entry) indivisible() Query {
	r := e.rule
	if r.rawRegisters() {
		return r.point.query(modbus.Span{Start: r.first, Count: r.Count})
	}
	return r.point.needs(int(e.channel))
}

func (d *device) planModbusBlocks() {
	slices.SortStableFunc(d.entries, func(a, b *entry) int {
		p, q := a.indivisible(), b.indivisible()
		return cmp.Or(cmp.Compare(p.table, q.table), p.RegisterBytes()-q.RegisterBytes(), p.span.Start-q.span.Start)
	})
	var blocks []*block
	var open, long *block
	for _, e := range d.entries {
		q := e.indivisible()
		limit := d.readLimit(q)
		switch {
		case q.span.Count > limit:
			if long == nil || long.Query != q {
				long = &block{q, true}
				blocks = append(blocks, long)
			}
			e.block = long
			continue
		case open != nil && open.table == q.table && open.wide == q.wide && q.span.Start <= open.end()+d.MaxGap && open.join(q).span.Count <= limit:
			open.Query = open.join(q)
		default:
			open = &block{Query: q}
			blocks = append(blocks, open)
		}
		e.block = open
	}
	for _, b := range blocks {
		limit := d.readLimit(b.Query)
		for start := b.span.Start; start < b.end(); start += limit {
			d.polls = append(d.polls, Query{table: b.table, span: modbus.Span{Start: start, Count: min(limit, b.end()-start)}, wide: b.wide})
		}
	}
}

func (d *device) planTextBlocks() {
	blocks := map[*command]*block{}
	for _, e := range d.entries {
		c, slot := d.commandFor(e.rule.point, int(e.channel))
		if blocks[c] == nil {
			blocks[c] = &block{Query: Query{text: c}}
			d.polls = append(d.polls, blocks[c].Query)
		}
		e.block, e.slot = blocks[c], int32(slot)
	}
}

// chooseProbe returns the read that checks on the device. Any answer is a sign of
// life, an exception too. Raw registers come last: reading one may have an effect.
func (d *device) chooseProbe() Query {
	for _, e := range d.entries {
		if e.rule.point.origin != declared {
			continue
		}
		rawNeighbour := func(other *entry) bool { return other.block == e.block && other.rule.point.origin == raw }
		if slices.ContainsFunc(d.entries, rawNeighbour) {
			return e.indivisible()
		}
		return e.block.Query
	}
	for _, p := range d.points {
		switch {
		case p.origin != declared || !p.fetched() || p.Unavailable != "":
		case p.text != nil:
			c, _ := d.commandFor(p, 0)
			return Query{text: c}
		default:
			return p.query(p.span(0))
		}
	}
	if len(d.polls) > 0 {
		return d.polls[0]
	}
	if d.Modbus {
		return Query{table: Holding, span: modbus.Span{Count: 1}}
	}
	return Query{}
}
