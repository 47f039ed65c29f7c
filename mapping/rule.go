package mapping

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/busloom/busloom/internal/suggest"
	"github.com/busloom/busloom/internal/wire/modbus"
)

// A Rule places channels of a device in the map. Type, Order, Scale and Offset
// describe what the client sees.
type Rule struct {
	Unit  uint8
	At    Address
	From  string // "device.point" for all its channels, or "device.point.N"
	Count int    // channels from N on; 0 for the default
	// Behind places the rule where the one before it ends, whatever the Index of At.
	Behind bool
	Doc    string // what its values are, for people

	// Type defaults to Float32 for a point that is scaled or read as decimal
	// text, and else to the point's own.
	Type          Type
	Order         Order
	Scale, Offset float64 // a Scale of 0 is 1
	Bit           *int    // take this one bit of a register source
	Invert        bool    // swap 0 and 1 of a bit, both ways
	ReadOnly      bool

	// While the device is silent, Hold serves the last value if there is one, and
	// OnFail serves that client value. With neither, the read fails.
	Hold   bool
	OnFail *float64
	// OnFault is the client value for a broken sensor or a reading that does not
	// fit Type. It defaults to NaN, the lowest value of a signed type, or the
	// highest of an unsigned one.
	OnFault *float64

	Line int // where the rule was written, for messages about other rules
}

// A Problem is something wrong with a rule, or doubtful about it.
type Problem struct {
	Rule    int    // index of the rule; -1 if the fault is a device's
	Key     string // the field at fault, as a config file spells it
	Message string // the cause and its cure
	Warning bool   // the map works all the same
}

// A rule is a Rule made ready for use. Its Type and Count are filled in.
type rule struct {
	Rule
	index    int
	device   *device
	point    *point
	first    int // channel
	width    int // addresses that each value takes
	scale    linear
	writable bool
	onFail   uint64
	onFault  uint64
}

func refuse(key, format string, args ...any) *Problem {
	return &Problem{Key: key, Message: fmt.Sprintf(format, args...)}
}

func (m *Map) compileRule(spec Rule, index int) (*rule, *Problem) {
	r := &rule{Rule: spec, index: index, scale: newLinear(spec.Scale, spec.Offset)}
	for _, step := range []func() *Problem{
		func() *Problem { return r.findSource(m) },
		r.checkRaw, r.checkBit, r.chooseType, r.checkPlace, r.encodeSubstitutes,
	} {
		if problem := step(); problem != nil {
			problem.Rule = index
			return nil, problem
		}
	}
	r.writable = r.At.Table.Writable() && r.point.Writable() && !r.ReadOnly && !r.device.ReadOnly
	return r, nil
}

func (r *rule) findSource(m *Map) *Problem {
	parts := strings.Split(r.From, ".")
	for n := len(parts) - 1; n >= max(len(parts)-2, 2); n-- { // a device's name may have dots
		if name := strings.Join(parts[:n], "."); m.byName[name] != nil {
			parts = append([]string{name}, parts[n:]...)
			break
		}
	}
	if len(parts) < 2 || len(parts) > 3 {
		return refuse("from", "%q is not a source; write device.point or device.point.N", r.From)
	}
	if r.device = m.byName[parts[0]]; r.device == nil {
		var names []string
		for _, d := range m.devices {
			names = append(names, d.Name)
		}
		return refuse("from", "there is no device %q; %s", parts[0], suggest.Name(parts[0], "devices", names))
	}
	var err error
	if r.point, err = r.device.point(parts[1]); err != nil {
		return refuse("from", "%v", err)
	}
	readable := func(p *point) bool { return p.fetched() && p.Unavailable == "" }
	if r.point.origin == online && !slices.ContainsFunc(r.device.points, readable) {
		return refuse("from", "%s has no point to read, so nothing could tell that it is online; give it a profile or points", r.device.Name)
	}
	channels := r.point.count()
	switch {
	case len(parts) == 3:
		var ok bool
		if r.first, ok = parseIndex(parts[2]); !ok {
			return refuse("from", "%q needs a number from 0 to 65535 at its end, decimal or 0x", r.From)
		}
		r.Count = cmp.Or(r.Count, 1)
	case r.point.origin == raw:
		return refuse("from", "%s needs the wire address to start at, as in %[1]s.0", r.From)
	default:
		r.Count = cmp.Or(r.Count, channels)
	}
	if r.Count < 0 || r.Count > channels-r.first {
		return refuse("from", "%s.%s has no channel %d; its channels are %s", r.device.Name, r.point.Name,
			max(r.first, channels), numberRange(0, channels-1))
	}
	return nil
}

func numberRange(first, last int) string {
	if first == last {
		return fmt.Sprint(first)
	}
	return fmt.Sprintf("%d-%d", first, last)
}

func (r *rule) checkRaw() *Problem {
	converts := cmp.Or(r.Type, Uint16) != Uint16 || cmp.Or(r.Order, ABCD) != ABCD || r.scale != identity
	if r.point.origin != raw || r.point.Type == Bit || r.Bit != nil || !converts {
		return nil
	}
	example := r.Type
	if example.Registers() == 0 || example == Bits {
		example = Int16
	}
	return refuse("from", "raw registers are copied as they are; to convert them, declare a point under devices.%s "+
		"that says what they hold, as in points: { level: { at: %s.%d, type: %s } }, and map %[1]s.level",
		r.device.Name, r.point.Name, r.first, example)
}

func (r *rule) checkBit() *Problem {
	p := r.point
	if r.Bit != nil {
		mask, shift := p.field()
		switch {
		case p.isBit() || p.Type.float() || p.Type.digits() || p.exponent != nil || p.origin > raw:
			return refuse("bit", "bit takes a bit of an integer register, and %s is none", r.From)
		case *r.Bit < 0 || mask>>shift>>*r.Bit == 0:
			return refuse("bit", "%s has no bit %d; bits count from 0, the lowest", r.From, *r.Bit)
		}
	}
	switch {
	case r.carriesBits():
		return nil
	case r.At.Table.Bits():
		return refuse("at", "%s holds bits, and %s is a number; map it to input or holding, or choose one of its bits with bit", r.At.Table, r.From)
	case r.Invert:
		return refuse("invert", "invert swaps 0 and 1 of a bit, and %s is a number; use scale and offset", r.From)
	case r.Type == Bits:
		return refuse("type", "type bits packs bit-channels, and %s is a number", r.From)
	}
	return nil
}

// carriesBits reports whether the rule's channels are 0 or 1 before any scale.
func (r *rule) carriesBits() bool { return r.Bit != nil || r.point.isBit() }

// rawRegisters reports whether the rule copies registers as they are.
func (r *rule) rawRegisters() bool { return r.point.origin == raw && !r.carriesBits() }

func (r *rule) chooseType() *Problem {
	switch p := r.point; {
	case !finite(r.Scale) || !finite(r.Offset):
		return refuse("scale", "scale and offset must be numbers")
	case r.At.Table.Bits() && (r.Type != "" || r.Order != "" || r.scale != identity):
		return refuse("type", "%s holds single bits; remove type, order, scale and offset", r.At.Table)
	case r.Type == Bits && r.scale != identity:
		return refuse("scale", "packed bits cannot be scaled; remove scale and offset")
	case !r.Order.valid():
		return refuse("order", "%q is not an order", r.Order)
	case r.At.Table.Bits():
		r.Type = Bit
	case r.Type == Bit, r.Type != r.Type.plain(), r.Type != "" && r.Type.Registers() == 0:
		return refuse("type", "%q is not a type for a client", r.Type)
	case r.Type != "":
	case r.carriesBits():
		r.Type = Uint16
	case p.scaled() || p.text != nil && p.text.decimal:
		r.Type = Float32
	default:
		r.Type = p.Type.plain()
	}
	r.width = r.Type.Registers()
	return nil
}

// size is the number of addresses that the rule takes.
func (r *rule) size() int {
	if r.Type == Bits {
		return (r.Count + 15) / 16
	}
	return r.Count * r.width
}

func (r *rule) checkPlace() *Problem {
	switch p := r.point; {
	case r.At.Table > Input:
		return refuse("at", "unknown table")
	case int(r.At.Index)+r.size() > modbus.AddressSpace:
		return refuse("at", "%s takes %d addresses, which from %s run past 65535; start lower", r.From, r.size(), r.At)
	case !p.fetched() || p.text != nil:
		return nil
	}
	for _, channel := range []int{r.first, r.first + r.Count - 1} {
		switch q := r.point.needs(channel); {
		case q.span.Count <= r.device.readLimit(q):
		case r.point.exponent != nil:
			return refuse("from", "%s and its exponent span %d registers, and must come in one reply of at most %d; check their addresses and the device's max_registers",
				r.From, q.span.Count, r.device.readLimit(q))
		default:
			return refuse("from", "a value of %s has %d registers and must come in one reply; raise the device's max_registers", r.From, q.span.Count)
		}
	}
	return nil
}

func (r *rule) encodeSubstitutes() (problem *Problem) {
	encode := func(key string, value *float64) uint64 {
		if value == nil || math.IsNaN(*value) && r.Type.float() {
			return r.Type.marker()
		}
		t := r.Type
		if r.point.origin == raw && t == Uint16 && *value < 0 {
			t = Int16 // a raw register may be either
		}
		word, fits := t.encode(number{value: *value})
		if !fits || !t.float() && *value != math.Trunc(*value) {
			problem = refuse(key, "%s is served as it is, and %v is not a value of type %s", key, *value, r.Type)
		}
		return word
	}
	r.onFail, r.onFault = encode("on_fail", r.OnFail), encode("on_fault", r.OnFault)
	return problem
}
