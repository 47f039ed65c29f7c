package mapping

import (
	"cmp"
	"slices"

	"github.com/busloom/busloom/internal/wire/modbus"
)

// planModbusWrite plans the first n changes: those that make one request, or
// one value that has to go register by register.
func planModbusWrite(changes []change) (writes []Write, n int, err error) {
	first := changes[0]
	to := first.span()
	for n = 1; n < len(changes) && joins(changes[:n], to, changes[n]); n++ {
		to.Count = changes[n].span().Start + changes[n].span().Count - to.Start
	}
	run := changes[:n]
	if first.final() {
		writes = first.requests(to, pack(run))
		writes[len(writes)-1].Unfinished = n < len(changes) && inseparable(run[n-1], changes[n])
		return writes, n, nil
	}
	return readFirst(first.rule.point.needs(int(first.channel)), first.requests(to, first.bytes(0)), func(before *Reply) ([]Write, error) {
		if first.rule.point.exponent != nil {
			completed, err := first.withExponent(before)
			if run = []change{completed}; err != nil {
				return nil, err
			}
		}
		word, err := apply(run, first.deviceWord(before))
		return first.requests(to, first.bytes(word)), err
	}), n, nil
}

// final reports whether the change can be sent without a read.
func (c *change) final() bool { return c.whole() && c.rule.point.exponent == nil }

// joins reports whether c can go out with a run of changes to a span: as the next
// whole value in the request, or as other bits of the same word.
func joins(run []change, to modbus.Span, c change) bool {
	first := run[0]
	p, q := first.rule.point, c.rule.point
	switch {
	case c.rule.device != first.rule.device || p.writeAt().Table != q.writeAt().Table || p.wide() != q.wide():
		return false
	case p.IsTrigger() || q.IsTrigger() || p.exponent != nil || q.exponent != nil:
		return false
	case first.whole():
		return c.whole() && c.span().Start == to.Start+to.Count && to.Count+q.width <= min(first.limit(), c.limit())
	}
	return c.span() == to && p.needs(int(first.channel)) == q.needs(int(c.channel)) && p.Order == q.Order &&
		!slices.ContainsFunc(run, func(other change) bool { return other.mask&c.mask != 0 })
}

// inseparable reports whether no read may come between two changes, because one
// reply could show them as the halves of something. Such changes are whole, so the
// second needs no read and cannot be refused.
func inseparable(a, b change) bool {
	return a.rule == b.rule && a.rule.rawRegisters() && a.rule.device.readLimit(Query{table: Holding}) > 1
}

// pack lays out whole values as in a Modbus request.
func pack(run []change) (data []byte) {
	for i, c := range run {
		if c.rule.point.At.Table.Bits() {
			data, _ = grow(data, modbus.PackedLen(i+1)-len(data))
			data[i/8] |= byte(c.word) << (i % 8)
		} else {
			data = append(data, c.bytes(c.word)...)
		}
	}
	return data
}

// span is where the change is written.
func (c *change) span() modbus.Span {
	p := c.rule.point
	return modbus.Span{Start: int(p.writeAt().Index) + int(c.channel)*p.width, Count: p.width}
}

func (c *change) bytes(word uint64) []byte {
	data := make([]byte, 2*c.rule.point.Type.Registers())
	c.rule.point.Order.store(data, word)
	return data
}

func (c *change) function() WriteFunction {
	return cmp.Or(c.rule.point.WriteFunction, c.rule.device.WriteFunction)
}

// limit is how many bits or registers a request with this change may write.
func (c *change) limit() int {
	switch q := c.rule.point.query(c.span()); {
	case c.function() == WriteSingle:
		return 1
	case q.table.Bits():
		return min(c.rule.device.readLimit(q), modbus.MaxWriteBits)
	default:
		return min(c.rule.device.readLimit(q), 2*modbus.MaxWriteRegisters/q.RegisterBytes())
	}
}

// requests writes data to a span, register by register if the device takes no more.
func (c *change) requests(to modbus.Span, data []byte) (writes []Write) {
	step, size := to.Count, c.rule.point.query(to).RegisterBytes()
	if step > c.limit() {
		step = 1
	}
	for i := 0; i < to.Count; i += step {
		pdu := c.pdu(modbus.Span{Start: to.Start + i, Count: step}, data[size*i:])
		writes = append(writes, Write{RegisterBytes: size, Unfinished: i+step < to.Count, build: func(*Reply) ([]byte, error) { return pdu, nil }})
	}
	return writes
}

// pdu writes the start of data with the function that suits the device.
func (c *change) pdu(to modbus.Span, data []byte) []byte {
	q := c.rule.point.query(to)
	// Function 6 has no byte count, so few devices take it with four bytes.
	single := c.function() == WriteSingle || c.function() != WriteMultiple && !q.wide
	return modbus.NewWrite(modbus.WriteFunction(q.table.Bits(), to.Count == 1 && single), to, data[:q.dataLen()])
}
