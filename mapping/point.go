package mapping

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"math/bits"
	"slices"

	"github.com/busloom/busloom/internal/wire/modbus"
)

// A Point is a row of like values in a device, such as its analog inputs.
type Point struct {
	Name     string
	Channels []Channel

	At   Address // of the first channel, in a Modbus device
	Text *Text   // the commands, in a text module
	// WriteAt, if set, takes the place of At in writes.
	WriteAt *Address
	// RegisterBytes is 4 if each address holds 32 bits, as in Enron Modbus; else 0 or 2.
	RegisterBytes int
	// Exponent names the point that has the power of ten by which the device value is
	// multiplied, before any scale. Both come from one reply.
	Exponent string

	Type  Type // Float64 for decimal text
	Order Order
	// Mask, if not 0, holds the adjacent bits that make up the value. The others
	// are kept as they are in a write. Under a signed type they are two's complement.
	Mask uint64
	// Codes, if set, make the point a bit. They are the bit patterns for 0 and for 1,
	// and any other is a fault.
	Codes []uint64
	// Faults are the bit patterns that mean "no reading": whole words, or values
	// under a Mask of several bits.
	Faults []uint64
	// ChannelFaults, if set, has a list for each channel, which replaces Faults.
	ChannelFaults [][]uint64

	ReadOnly bool
	// WriteFunction, if set, overrides the device's for this point.
	WriteFunction WriteFunction
	// Choices, if any, are the only engineering values that may be written.
	Choices []float64
	// Ceiling, if not 0, is sent in place of higher device values, for a converter
	// whose top step falls just short of its range.
	Ceiling float64
	// Trigger, if not 0, makes the point a command: a bit that reads as 0, and
	// that sends this device value, once, when 1 is written.
	Trigger uint16
	// TriggerZero makes the point such a command that sends 0.
	TriggerZero bool

	// Unavailable, if set, says why the device lacks the point.
	Unavailable string
}

// A Channel is one value of a point.
type Channel struct {
	Scale, Offset float64 // a Scale of 0 is 1
	Min, Max      float64 // the valid engineering values; any, if both are 0
	Unit          string
}

func (c *Channel) ranged() bool { return c.Min != 0 || c.Max != 0 }

// Writable reports whether the device takes writes to the point.
func (p *Point) Writable() bool {
	if p.Text != nil {
		return !p.ReadOnly && len(p.Text.Writes) > 0
	}
	return !p.ReadOnly && p.writeAt().Table.Writable()
}

func (p *Point) writeAt() Address { return *cmp.Or(p.WriteAt, &p.At) }

// IsTrigger reports whether the point is a command, by Trigger or TriggerZero.
func (p *Point) IsTrigger() bool { return p.Trigger != 0 || p.TriggerZero }

// Listens reports whether the point takes its values from frames that come unasked.
func (p *Point) Listens() bool {
	return p.Unavailable == "" && p.Text != nil && p.Text.Read.Send == "" && len(p.Text.Read.Replies) > 0
}

func (p *Point) wide() bool { return p.RegisterBytes == 4 }

// Validate checks that the point's fields make sense together.
func (p *Point) Validate() error {
	_, err := compilePoint(*p)
	return err
}

// origin says where a point's values come from.
type origin uint8

const (
	declared origin = iota
	raw             // a whole table, whose channels are its addresses
	online
	age
	errorCount
)

// A point is a Point made ready for use.
type point struct {
	Point
	origin   origin
	width    int // addresses that a value takes
	scales   []linear
	markers  [][]uint64 // by channel
	text     *textPoint
	exponent *point
}

var rawChannel Channel

func compilePoint(spec Point) (*point, error) {
	p := &point{Point: spec, width: spec.Type.Registers()}
	if p.Unavailable != "" {
		return p, nil
	}
	for _, c := range p.Channels {
		if !finite(c.Scale) || !finite(c.Offset) || !(c.Min <= c.Max) {
			return nil, errors.New("scale and offset must be numbers, and a range must run from low to high")
		}
		p.scales = append(p.scales, newLinear(c.Scale, c.Offset))
	}
	if err := p.checkEncoding(); err != nil {
		return nil, err
	}
	p.compileMarkers()
	if p.Text == nil {
		return p, p.checkPlace()
	}
	var err error
	p.text, err = compileText(&p.Point)
	return p, err
}

func finite(x float64) bool { return math.Abs(x) <= math.MaxFloat64 }

func (p *point) checkEncoding() error {
	field := p.Mask >> bits.TrailingZeros64(p.Mask)
	switch {
	case len(p.Channels) == 0:
		return errors.New("a point needs at least one channel")
	case p.width == 0 || p.Type == Bits:
		return fmt.Errorf("%q is not a type of a point", p.Type)
	case !p.Order.valid():
		return fmt.Errorf("%q is not an order", p.Order)
	case p.Type == Bit && p.scaled():
		return errors.New("a bit cannot be scaled")
	case p.Mask != 0 && (p.Type.float() || p.Type == Bit || p.Type == SignBit || p.Type == Mod10k32):
		return errors.New("mask needs an integer type, such as uint16 or int16")
	case p.Mask > p.Type.ones(), field&(field+1) != 0:
		return fmt.Errorf("mask 0x%X must be adjacent bits of a %s", p.Mask, p.Type)
	case p.IsTrigger() && !p.Writable():
		return errors.New("a trigger must be writable: a coil, a holding register or a write command")
	case p.IsTrigger() && (p.Mask != 0 || uint64(p.Trigger) > p.Type.ones()):
		return errors.New("a trigger sends one whole value of its type; remove mask, or give a value that fits")
	case p.Text != nil && (p.WriteAt != nil || p.Exponent != "" || p.wide()):
		return errors.New("write_at, exponent and register_bytes are for Modbus points; remove them")
	}
	return p.checkCodes()
}

func (p *point) checkCodes() error {
	_, shift := p.field()
	switch {
	case p.Codes == nil:
	case len(p.Codes) != 2 || p.Codes[0] == p.Codes[1]:
		return errors.New("codes needs two different values, for off and for on, as in codes: [0, 0xFF00]")
	case p.Type == Bit || p.Type.float() || p.scaled() || p.IsTrigger():
		return errors.New("codes makes a bit of a whole number; give the point an integer type, and no scale, exponent or trigger")
	case slices.ContainsFunc(p.Codes, func(code uint64) bool { return p.unmask(code<<shift) != code }):
		return errors.New("codes are values under the mask, and one of them does not fit it")
	}
	return nil
}

func (p *point) checkPlace() error {
	if p.wide() {
		p.width /= 2
	}
	switch {
	case p.RegisterBytes != 0 && p.RegisterBytes != 2 && !p.wide():
		return errors.New("register_bytes is 2 or 4")
	case p.width == 0:
		return fmt.Errorf("with register_bytes: 4 an address holds 32 bits, and %s has fewer; use int32, uint32 or float32", p.Type)
	case p.WriteAt != nil && (!p.WriteAt.Table.Writable() || p.WriteAt.Table.Bits() != p.At.Table.Bits()):
		return errors.New("write_at must be a coil for a bit, and a holding register for a register")
	case p.At.Table > Input:
		return errors.New("unknown table")
	case p.At.Table.Bits() != (p.Type == Bit):
		return fmt.Errorf("type %s does not go with the %s table; coils and discrete inputs are bits, and mask takes bits of a register", p.Type, p.At.Table)
	case int(max(p.At.Index, p.writeAt().Index))+p.width*len(p.Channels) > modbus.AddressSpace:
		return fmt.Errorf("%d channels from %s run past address 65535", len(p.Channels), p.At)
	}
	return nil
}

func (p *point) scaled() bool {
	return p.Exponent != "" || slices.ContainsFunc(p.scales, func(l linear) bool { return l != identity })
}

// isBit reports whether the point's values are 0 and 1.
func (p *point) isBit() bool {
	return p.Type == Bit || p.IsTrigger() || p.Codes != nil || bits.OnesCount64(p.Mask) == 1 && !p.scaled() && !p.Type.signed()
}

// fetched reports whether reading the point takes a query.
func (p *point) fetched() bool { return p.origin <= raw && !p.IsTrigger() }

func (p *point) count() int {
	if p.origin == raw {
		return modbus.AddressSpace
	}
	return len(p.Channels)
}

func (p *point) channel(i int) (*Channel, linear) {
	if p.origin != declared {
		return &rawChannel, identity
	}
	return &p.Channels[i], p.scales[i]
}

// span is where a Modbus device keeps a channel.
func (p *point) span(channel int) modbus.Span {
	return modbus.Span{Start: int(p.At.Index) + channel*p.width, Count: p.width}
}

// accepts reports whether an engineering value may be written to a channel.
func (p *point) accepts(channel int, value float64) bool {
	c, _ := p.channel(channel)
	// Undoing a scale can put the very end of a range a hair outside it.
	slack := 1e-12 * (c.Max - c.Min)
	near := func(choice float64) bool { return math.Abs(choice-value) <= 1e-12*math.Abs(choice) }
	return finite(value) &&
		(!c.ranged() || c.Min-slack <= value && value <= c.Max+slack) &&
		(len(p.Choices) == 0 || slices.ContainsFunc(p.Choices, near))
}
