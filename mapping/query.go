package mapping

import (
	"fmt"
	"slices"

	"github.com/busloom/busloom/internal/wire/modbus"
	"github.com/busloom/busloom/internal/wire/textcmd"
)

// A Query is a request that reads from a device. The zero Query is none.
type Query struct {
	table Table
	span  modbus.Span
	text  *command
}

// NewQuery returns the query for count bits or registers of a Modbus device.
func NewQuery(at Address, count int) Query {
	return Query{table: at.Table, span: modbus.Span{Start: int(at.Index), Count: count}}
}

// Request returns what to send: a PDU, or a text command without checksum and CR.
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
	return 2 * q.span.Count
}

// Covers reports whether the reply to q holds all that the reply to other would.
// Both must be for the same device, though they may come from different maps.
func (q Query) Covers(other Query) bool {
	if q.text != nil || other.text != nil {
		return q.text != nil && other.text != nil && q.text.identity == other.text.identity
	}
	return q.table == other.table && q.span.Start <= other.span.Start && other.end() <= q.end()
}

func (q Query) end() int { return q.span.Start + q.span.Count }

func (q Query) join(other Query) Query {
	start := min(q.span.Start, other.span.Start)
	q.span = modbus.Span{Start: start, Count: max(q.end(), other.end()) - start}
	return q
}

// A Reply is a device's answer to a query. It never changes.
type Reply struct {
	query  Query
	data   []byte    // packed bits or registers, or the whole of a text reply
	values []float64 // of a text reply, by slot; NaN for a fault
}

// Parse reads a PDU, or a text reply without checksum and CR. It returns nil if
// that does not have the shape of a reply to q.
func (q Query) Parse(reply []byte) *Reply {
	if q.text == nil {
		if len(reply) != q.ReplyLen() || reply[0] != q.table.ReadFunction() {
			return nil
		}
		return &Reply{query: q, data: slices.Clone(reply[2:])}
	}
	r := &Reply{query: q, data: slices.Clone(reply)}
	for _, reader := range q.text.readers {
		content, ok := reader.point.text.read.Match(reply, reader.target)
		if !ok {
			return nil
		}
		for i := range reader.channels {
			r.values = append(r.values, reader.point.fieldOf(content.Values, i))
		}
	}
	return r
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
	return r.data[2*(s.Start-r.query.span.Start):][:2*s.Count]
}

// grow appends n zero bytes to dst, and returns them too.
func grow(dst []byte, n int) (all, added []byte) {
	all = slices.Grow(dst, n)[:len(dst)+n]
	clear(all[len(dst):])
	return all, all[len(dst):]
}

// A command is a text query, shared by the points that take values from its reply.
type command struct {
	send     string
	readers  []reader
	slots    int
	replyLen int
	identity string // equal for commands whose replies parse alike
}

// A reader is one point's use of a reply.
type reader struct {
	point    *point
	target   textcmd.Target
	slot     int // of its first value
	channels int
}

// commandFor returns the command that reads a channel, and its slot in the reply.
func (d *device) commandFor(p *point, channel int) (*command, int) {
	own := reader{point: p, target: p.target(p.text.read, d.Address, channel), channels: 1}
	offset := 0
	if p.text.read.Send.Channels() == 0 {
		own.channels, offset = len(p.Channels), channel
	}
	send, _ := p.text.read.Send.Fill(own.target, textcmd.Content{})
	i := slices.IndexFunc(d.commands, func(c *command) bool { return c.send == string(send) })
	if i < 0 {
		sample, _ := p.text.read.Replies[0].Fill(own.target, textcmd.Content{Values: make([]float64, own.target.Fields)})
		i, d.commands = len(d.commands), append(d.commands, &command{send: string(send), identity: string(send), replyLen: len(sample)})
	}
	c := d.commands[i]
	for _, r := range c.readers {
		if r.point == p {
			return c, r.slot + offset
		}
	}
	own.slot = c.slots
	c.readers, c.slots = append(c.readers, own), c.slots+own.channels
	c.identity += fmt.Sprintf("\n%q %q %q %q %s %d", p.Text.Read.Replies, p.Text.Field, own.target.Faults, own.target.FieldFaults, p.Type, own.channels)
	return c, own.slot + offset
}
