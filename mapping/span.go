package mapping

import "github.com/busloom/busloom/internal/wire/modbus"

// Span returns the addresses that a Modbus query reads. Count is 0 for any other.
func (q Query) Span() (at Address, count int) {
	return Address{q.table, uint16(q.span.Start)}, q.span.Count
}

// Join returns the query that reads both q and other, and all between them. It
// reports false unless they are Modbus queries of one table that fit one request.
func (q Query) Join(other Query) (Query, bool) {
	if q.span.Count == 0 || other.span.Count == 0 || q.table != other.table || q.wide != other.wide {
		return Query{}, false
	}
	joined := q.join(other)
	return joined, joined.dataLen() <= 2*modbus.MaxReadRegisters
}
