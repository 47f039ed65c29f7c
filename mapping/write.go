package mapping

import (
	"errors"
	"fmt"
	"math"
	"strconv"

	"github.com/busloom/busloom/internal/wire/modbus"
)

// A Write is one request that changes a device.
type Write struct {
	Device int // index among the map's devices
	// Before, unless zero, has to be read from the device first, with no other
	// write between it and this one.
	Before Query
	// Accept judges the shape of a text module's acknowledgement. It is nil for a
	// Modbus device.
	Accept func(reply []byte) bool
	Frames Frames // likewise
	// RegisterBytes is the size of each register that a Modbus request writes: 2 or 4.
	RegisterBytes int
	Broadcast     bool // it is sent to ** in place of an address, and nothing answers it
	NoReply       bool // the module does not acknowledge the command
	Once          bool // a one-shot command, never to be retried
	AllUnits      bool // every module on the line obeys it
	// Unfinished marks a part of a value whose rest is in the next Write. That
	// one has no Before, and its Request does not fail.
	Unfinished bool
	// Effect is what the write leaves in the device, together with its neighbours that
	// have the same. It is nil for a command, and where it depends on a reading.
	Effect *Effect

	build func(before *Reply) ([]byte, error)
}

// Request returns what to send: a PDU, or a text command as in [Query.Request].
// It is given the reply to Before, if there is one. A plan's writes are asked
// in order, since one reply may serve several.
func (w *Write) Request(before *Reply) ([]byte, error) { return w.build(before) }

var errOutOfOrder = errors.New("the write depends on an earlier one, whose request has not been made")

// readFirst returns writes whose data all comes from one reply to q, which the
// first of them asks for. Given that reply, plan returns the same writes as
// outline but with their data, so what it refuses is refused before any is sent.
func readFirst(q Query, outline []Write, plan func(*Reply) ([]Write, error)) []Write {
	var planned []Write
	for i := range outline {
		outline[i].Effect = nil
		outline[i].build = func(before *Reply) (request []byte, err error) {
			if i == 0 {
				if planned, err = plan(before); err != nil {
					planned = nil
					return nil, err
				}
			}
			if planned == nil {
				return nil, errOutOfOrder
			}
			if planned[i].Before == (Query{}) {
				before = nil
			}
			return planned[i].Request(before)
		}
	}
	outline[0].Before = q
	return outline
}

// A change is a new value for some or all bits of one channel.
type change struct {
	*entry
	mask, word uint64  // in the device's word
	decimal    float64 // instead, for a decimal text field or until an exponent is known
}

// CheckWrite reports whether count addresses can be written at all, whatever
// the values, and returns the index of the device behind the first.
func (m *Map) CheckWrite(unit uint8, at Address, count int) (device int, err error) {
	entries, err := m.writable(unit, at, count)
	if err != nil {
		return 0, err
	}
	return entries[0].rule.device.index, nil
}

func (m *Map) writable(unit uint8, at Address, count int) ([]entry, error) {
	entries, complete := m.covering(unit, at, count)
	if !complete || len(entries) == 0 {
		return nil, ErrUnmapped
	}
	for i := range entries {
		if !entries[i].rule.writable {
			return nil, fmt.Errorf("%s: %w", entries[i].source(), ErrReadOnly)
		}
	}
	if entries[0].at != at.Index || entries[len(entries)-1].end() != int(at.Index)+count {
		return nil, ErrPartial
	}
	return entries, nil
}

// PlanWrite validates the writing of count addresses, with data packed as in a
// Modbus request, and returns the requests to send, in address order.
func (m *Map) PlanWrite(unit uint8, at Address, count int, data []byte) ([]Write, error) {
	entries, err := m.writable(unit, at, count)
	if err != nil {
		return nil, err
	}
	return planEntries(entries, data)
}

// planEntries plans the writing of data, which starts at the first entry's address.
func planEntries(entries []entry, data []byte) ([]Write, error) {
	var changes []change
	for i := range entries {
		e := &entries[i]
		c, ok := e.change(e.written(data, int(e.at-entries[0].at)))
		if !ok {
			return nil, e.outOfRange()
		}
		if c.entry != nil {
			changes = append(changes, c)
		}
	}
	return planChanges(changes)
}

func planChanges(changes []change) ([]Write, error) {
	var writes []Write
	for len(changes) > 0 {
		plan := planModbusWrite
		if changes[0].rule.point.text != nil {
			plan = planTextWrite
		}
		planned, n, err := plan(changes)
		if err != nil {
			return nil, fmt.Errorf("%s: %w", changes[0].source(), err)
		}
		effect := effectOf(changes[:n])
		for _, w := range planned {
			w.Effect = effect
			w.Device, w.Once = changes[0].rule.device.index, changes[0].rule.point.IsTrigger()
			writes = append(writes, w)
		}
		changes = changes[n:]
	}
	return writes, nil
}

// written returns the client's value for the entry at an offset in data. The
// last of a rule's packed bits takes the unused ones above it along, so that
// setting one is out of range.
func (e *entry) written(data []byte, offset int) number {
	r := e.rule
	if r.Type == Bit {
		if modbus.Bit(data, offset) {
			return number{value: 1}
		}
		return number{}
	}
	word := r.Order.load(data[2*offset:][:2*r.width]) >> e.shift
	if r.Type == Bits && int(e.channel) < r.first+r.Count-1 {
		word &= 1
	}
	n := r.Type.decode(word)
	if r.Type == Float32 {
		n.value, _ = strconv.ParseFloat(strconv.FormatFloat(n.value, 'g', -1, r.Type.precision(n.value)), 64)
	}
	return n
}

// blank returns the change that sets the entry's bits of the device's word to 0.
func (e *entry) blank() change {
	mask, shift := e.rule.point.field()
	if bit := e.rule.Bit; bit != nil {
		mask = 1 << (shift + *bit)
	}
	return change{entry: e, mask: mask}
}

// change converts a client's value for the device, and reports whether it is in
// range. A trigger that is not to fire gives the zero change.
func (e *entry) change(client number) (c change, ok bool) {
	r, p := e.rule, e.rule.point
	n := r.scale.undo(client)
	c = e.blank()
	_, shift := p.field()

	if r.carriesBits() {
		if n.value != 0 && n.value != 1 {
			return c, false
		}
		if r.Invert && !p.IsTrigger() {
			n.value = 1 - n.value
		}
	}
	switch {
	case p.IsTrigger() && n.value == 0:
		return change{}, true
	case p.IsTrigger():
		c.word, c.decimal = uint64(p.Trigger), float64(p.Trigger)
		if p.Type.digits() || p.Type == Float16 {
			c.word, ok = p.encode(number{value: c.decimal})
			return c, ok
		}
		return c, true
	case r.Bit != nil:
		c.word = uint64(n.value) << (shift + *r.Bit)
		return c, true
	case !p.accepts(int(e.channel), n.value):
		return c, false
	}

	_, scale := p.channel(int(e.channel))
	if n = scale.undo(n); p.exponent != nil {
		c.decimal = n.value
		return c, true
	}
	ok = c.set(n)
	return c, ok
}

// set gives the change a device value, and reports whether that fits.
func (c *change) set(n number) (fits bool) {
	p := c.rule.point
	if p.Ceiling != 0 {
		n.value = math.Min(n.value, p.Ceiling)
	}
	c.decimal = n.value
	c.word, fits = p.encode(n)
	return fits
}

// whole reports whether the change sets every bit of the device's word.
func (c *change) whole() bool { return c.mask == c.rule.point.Type.ones() }

// absorb merges a change to other bits of the same channel into c.
func (c *change) absorb(other change) {
	c.mask, c.word = c.mask|other.mask, c.word|other.word
}

// apply returns a device's word after changes to it. No bit of a fault marker may
// be kept, and what single bits make of a value has to be in its range too.
func apply(changes []change, before uint64) (uint64, error) {
	word := before
	for _, c := range changes {
		word = word&^c.mask | c.word
	}
	for _, c := range changes {
		p, channel := c.rule.point, int(c.channel)
		mask, _ := p.field()
		_, scale := p.channel(channel)
		switch {
		case !c.whole() && p.isMarker(channel, before), c.mask != mask && p.faulty(channel, before):
			return 0, fmt.Errorf("%s: %w", c.source(), ErrState)
		case c.rule.Bit != nil && !p.accepts(channel, scale.apply(p.decode(word)).value):
			return 0, fmt.Errorf("%s: %w", c.source(), ErrRange)
		}
	}
	return word, nil
}
