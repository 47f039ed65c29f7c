package mapping

import (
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

	Type  Type // Float64 for decimal text
	Order Order
	// Mask, if not 0, holds the adjacent bits that make up the value. The others
	// are kept as they are in a write.
	Mask uint64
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
	return !p.ReadOnly && p.At.Table.Writable()
}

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
	origin  origin
	width   int
	scales  []linear
	markers [][]uint64 // by channel
	text    *textPoint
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
	case p.Mask != 0 && p.Type != Uint16 && p.Type != Uint32 && p.Type != Uint64:
		return errors.New("mask needs an unsigned type, such as uint16")
	case p.Mask > p.Type.ones(), field&(field+1) != 0:
		return fmt.Errorf("mask 0x%X must be adjacent bits of a %s", p.Mask, p.Type)
	case p.Trigger != 0 && !p.Writable():
		return errors.New("a trigger must be writable: a coil, a holding register or a write command")
	case p.Trigger != 0 && (p.Mask != 0 || uint64(p.Trigger) > p.Type.ones()):
		return errors.New("a trigger sends one whole value of its type; remove mask, or give a value that fits")
	}
	return nil
}

func (p *point) checkPlace() error {
	switch {
	case p.At.Table > Input:
		return errors.New("unknown table")
	case p.At.Table.Bits() != (p.Type == Bit):
		return fmt.Errorf("type %s does not go with the %s table; coils and discrete inputs are bits, and mask takes bits of a register", p.Type, p.At.Table)
	case int(p.At.Index)+p.width*len(p.Channels) > modbus.AddressSpace:
		return fmt.Errorf("%d channels from %s run past address 65535", len(p.Channels), p.At)
	}
	return nil
}

func (p *point) scaled() bool {
	return slices.ContainsFunc(p.scales, func(l linear) bool { return l != identity })
}

// isBit reports whether the point's values are 0 and 1.
func (p *point) isBit() bool {
	return p.Type == Bit || p.Trigger != 0 || bits.OnesCount64(p.Mask) == 1 && !p.scaled()
}

// fetched reports whether reading the point takes a query.
func (p *point) fetched() bool { return p.origin <= raw && p.Trigger == 0 }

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

// field returns the bits of the device's word that hold the value.
func (p *point) field() (mask uint64, shift int) {
	if p.Mask == 0 {
		return p.Type.ones(), 0
	}
	return p.Mask, bits.TrailingZeros64(p.Mask)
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
