package mapping

import (
	"slices"

	"github.com/busloom/busloom/internal/wire/modbus"
)

// A Query is a request that reads from a device. The zero Query is none.
type Query struct {
	table Table
	span  modbus.Span
	wide  bool // each register has four bytes
	text  *command
}

// NewQuery returns the query for count bits or registers of a Modbus device.
func NewQuery(at Address, count int) Query {
	return Query{table: at.Table, span: modbus.Span{Start: int(at.Index), Count: count}}
}

// RegisterBytes is the size of each register that a Modbus query reads: 2 or 4.
func (q Query) RegisterBytes() int {
	if q.wide {
		return 4
	}
	return 2
}

// Request returns what to send: a PDU, a ZLG or ADAM command without checksum and
// CR, or a whole frame. It is empty for a point that listens.
func (q Query) Request() []byte {
	if q.text != nil {
		return []byte(q.text.send)
	}
	return modbus.NewRequest(q.table.ReadFunction(), q.span.Start, q.span.Count)
}

// ReplyLen is the length of the reply without its framing. For text it is an estimate.
func (q Query) ReplyLen() int {
	if q.text != nil {
		return q.text.replyLen
	}
	return 2 + q.dataLen()
}

func (q Query) dataLen() int {
	if q.table.Bits() {
		return modbus.PackedLen(q.span.Count)
	}
	return q.RegisterBytes() * q.span.Count
}

// Covers reports whether the reply to q holds all that the reply to other would.
// Both must be for the same device, though they may come from different maps.
func (q Query) Covers(other Query) bool {
	if q.text != nil || other.text != nil {
		return q.text != nil && other.text != nil && q.text.identity == other.text.identity
	}
	return q.table == other.table && q.wide == other.wide && q.span.Start <= other.span.Start && other.end() <= q.end()
}

func (q Query) end() int { return q.span.Start + q.span.Count }

func (q Query) join(other Query) Query {
	q.extend(other.span)
	return q
}

func (q *Query) extend(by modbus.Span) {
	start := min(q.span.Start, by.Start)
	q.span = modbus.Span{Start: start, Count: max(q.span.Start+q.span.Count, by.Start+by.Count) - start}
}

// A Reply is a device's answer to a query. It never changes.
type Reply struct {
	query  Query
	data   []byte    // packed bits or registers, or the whole of a text reply
	values []float64 // of a text reply, by slot; NaN for a fault
}

// Parse reads a PDU, or a text reply framed like its request. It returns nil if
// that does not have the shape of a reply to q.
func (q Query) Parse(reply []byte) *Reply {
	if q.text == nil {
		if len(reply) != q.ReplyLen() || reply[0] != q.table.ReadFunction() {
			return nil
		}
		return &Reply{query: q, data: slices.Clone(reply[2:])}
	}
	values := q.text.parse(reply)
	if values == nil {
		return nil
	}
	return &Reply{query: q, data: slices.Clone(reply), values: values}
}

// AppendPDU appends the reply that the device would give to a Modbus query that
// r's own query covers.
func (r *Reply) AppendPDU(dst []byte, q Query) []byte {
	dst = append(dst, q.table.ReadFunction(), byte(q.dataLen()))
	if !q.table.Bits() {
		return append(dst, r.registers(q.span)...)
	}
	dst, packed := grow(dst, q.dataLen())
	for i := range q.span.Count {
		if r.bit(q.span.Start + i) {
			modbus.SetBit(packed, i)
		}
	}
	return dst
}

func (r *Reply) bit(address int) bool { return modbus.Bit(r.data, address-r.query.span.Start) }

func (r *Reply) registers(s modbus.Span) []byte {
	size := r.query.RegisterBytes()
	return r.data[size*(s.Start-r.query.span.Start):][:size*s.Count]
}

// grow appends n zero bytes to dst, and returns them too.
func grow(dst []byte, n int) (all, added []byte) {
	all = slices.Grow(dst, n)[:len(dst)+n]
	clear(all[len(dst):])
	return all, all[len(dst):]
}
