package mapping

import (
	"cmp"

	"github.com/busloom/busloom/internal/wire/modbus"
)

// planModbusWrite plans the first n changes: those that make one request, or
// one value that has to go register by register.
func planModbusWrite(changes []change) (writes []Write, n int, err error) {
	first := changes[0]
	if !first.whole() {
		return planPartialWord(changes)
	}
	d, table := first.rule.device, first.rule.point.At.Table
	to := modbus.Span{Start: first.span().Start}
	var data []byte
	for _, c := range changes {
		p := c.rule.point
		if n > 0 && (c.rule.device != d || p.At.Table != table || c.span().Start != to.Start+to.Count ||
			!c.whole() || to.Count+p.width > min(first.limit(), c.limit()) || p.Trigger != 0 || first.rule.point.Trigger != 0) {
			break
		}
		if table.Bits() {
			data, _ = grow(data, modbus.PackedLen(n+1)-len(data))
			data[n/8] |= byte(c.word) << (n % 8)
		} else {
			data = append(data, c.bytes(c.word)...)
		}
		to.Count += p.width
		n++
	}
	for _, piece := range first.pieces(to) {
		pdu := first.pdu(piece, data[2*(piece.Start-to.Start):])
		writes = append(writes, Write{Unfinished: piece.Start+piece.Count < to.Start+to.Count, build: func(*Reply) ([]byte, error) { return pdu, nil }})
	}
	return writes, n, nil
}

// planPartialWord plans the first n changes, which all set bits of one word. It
// is read and written back.
func planPartialWord(changes []change) (writes []Write, n int, err error) {
	c := changes[0]
	for n = 1; n < len(changes); n++ {
		next := changes[n]
		if next.rule.device != c.rule.device || next.rule.point.At.Table != Holding || next.span() != c.span() ||
			next.rule.point.Order != c.rule.point.Order || next.mask&c.mask != 0 {
			break
		}
		c.absorb(next)
	}
	span := c.span()
	for _, piece := range c.pieces(span) {
		writes = append(writes, Write{
			Before: Query{table: Holding, span: span},
			build: func(before *Reply) ([]byte, error) {
				old, _ := c.deviceWord(before)
				word, err := apply(changes[:n], old)
				return c.pdu(piece, c.bytes(word)[2*(piece.Start-span.Start):]), err
			},
		})
	}
	return writes, n, nil
}

func (c *change) span() modbus.Span { return c.rule.point.span(int(c.channel)) }

func (c *change) bytes(word uint64) []byte {
	data := make([]byte, 2*c.rule.point.width)
	c.rule.point.Order.store(data, word)
	return data
}

func (c *change) function() WriteFunction {
	return cmp.Or(c.rule.point.WriteFunction, c.rule.device.WriteFunction)
}

// limit is how many bits or registers a request with this change may write.
func (c *change) limit() int {
	switch table := c.rule.point.At.Table; {
	case c.function() == WriteSingle:
		return 1
	case table.Bits():
		return min(c.rule.device.readLimit(table), modbus.MaxWriteBits)
	default:
		return min(c.rule.device.readLimit(table), modbus.MaxWriteRegisters)
	}
}

// pieces cuts a write into single registers if the device takes no more.
func (c *change) pieces(to modbus.Span) (pieces []modbus.Span) {
	if to.Count <= c.limit() {
		return []modbus.Span{to}
	}
	for i := range to.Count {
		pieces = append(pieces, modbus.Span{Start: to.Start + i, Count: 1})
	}
	return pieces
}

// pdu writes the start of data with the function that suits the device.
func (c *change) pdu(to modbus.Span, data []byte) []byte {
	t := c.rule.point.At.Table
	function := modbus.WriteFunction(t.Bits(), to.Count == 1 && c.function() != WriteMultiple)
	return modbus.NewWrite(function, to, data[:Query{table: t, span: to}.dataLen()])
}
