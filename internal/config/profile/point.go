package profile

import (
	"cmp"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/busloom/busloom/internal/config/yamlfile"
	"github.com/busloom/busloom/internal/wire/modbus"
	"github.com/busloom/busloom/mapping"
	"github.com/busloom/busloom/serialbus"
)

// A Point is a point of a device, with what people and the simulator need of it.
type Point struct {
	mapping.Point
	Doc      string
	Inferred string   // what about it the manual does not state
	Example  *float64 // the engineering value that a simulated module starts with and keeps
}

const maxChannels = modbus.AddressSpace

var (
	channelKeys = []string{"scale", "offset", "raw", "span", "range", "unit", "faults", "inferred"}
	sharedKeys  = []string{
		"at", "count", "type", "order", "mask", "read_only", "choices", "ceiling", "trigger",
		"write_function", "field", "read", "write", "doc", "example", "unavailable",
		"separator", "exponent", "register_bytes", "write_at", "codes",
	}
	pointKeys     = slices.Concat(sharedKeys, channelKeys)
	reservedNames = []string{"online", "age", "errors", "coil", "discrete", "input", "holding"}
	pointTypes    = []mapping.Type{
		mapping.Bit, mapping.Int16, mapping.Uint16, mapping.Int32, mapping.Uint32, mapping.Int64, mapping.Uint64,
		mapping.Float32, mapping.Float64, mapping.SignBit, mapping.BCD16, mapping.BCD32, mapping.Float16, mapping.Mod10k32,
	}
)

// ReadOrder reads a byte order, which may be absent.
func ReadOrder(n yamlfile.Node) mapping.Order {
	return yamlfile.Choice(n, "", mapping.ABCD, mapping.CDAB, mapping.BADC, mapping.DCBA)
}

func (p *Profile) declarePoints(n yamlfile.Node, existing []declaration) (points []declaration) {
	taken := map[string]bool{}
	for _, d := range existing {
		taken[strings.ToLower(d.name)] = true
	}
	for _, entry := range n.Entries() {
		before := p.report.Failures()
		d := p.declare(entry, pointKeys, pointKeys)
		switch name := strings.ToLower(d.name); {
		case strings.Contains(name, "."):
			entry.Errorf("a point's name cannot have a dot; use _")
		case taken[name], IsReserved(name):
			entry.Errorf("the device already has a point %s; choose another name", d.name)
		default:
			taken[name] = true
		}
		d.checkKeys()
		d.faulty = p.report.Failures() > before
		points = append(points, d)
	}
	return points
}

// companions lists the keys that would have no effect without one of some others.
var companions = []struct {
	key   string
	needs []string
}{
	{"span", []string{"raw"}},
	{"order", []string{"at"}},
	{"write_function", []string{"at"}},
	{"exponent", []string{"at"}},
	{"register_bytes", []string{"at"}},
	{"write_at", []string{"at"}},
	{"field", []string{"read", "write"}},
	{"separator", []string{"read", "write"}},
}

func (d *declaration) checkKeys() {
	for _, c := range companions {
		if d.mentions(c.key) && !slices.ContainsFunc(c.needs, d.mentions) {
			d.At(d.Get(c.key)).Errorf("%s has no effect without %s; add that, or remove %[1]s", c.key, strings.Join(c.needs, " or "))
		}
	}
	for _, v := range d.cases {
		for _, key := range sharedKeys {
			if v.byChannel && v.Get(key).Present() {
				v.Get(key).Errorf("this cannot differ by channel; such a case may set %s", strings.Join(channelKeys, ", "))
			}
		}
	}
}

func channelCount(f yamlfile.Fields) int { return f.Get("count").Int(1, 1, maxChannels) }

func (p *Profile) resolvePoints(declared []declaration, s settings) (points []Point) {
	var plain []mapping.Point
	var wellRead []int
	for i := range declared {
		before := p.report.Failures()
		point := p.resolvePoint(&declared[i], s)
		if p.report.Failures() == before && !declared[i].faulty {
			wellRead = append(wellRead, i)
		}
		points, plain = append(points, point), append(plain, point.Point)
	}
	for _, i := range wellRead {
		if err := plain[i].ValidateAmong(plain); err != nil {
			declared[i].Errorf("%v", err)
		}
	}
	return points
}

// checkPlainPoints reports the mistakes in the points that depend on no option, for
// when other errors keep the points from being resolved.
func (p *Profile) checkPlainPoints(declared []declaration, protocol serialbus.Protocol) {
	for i := range declared {
		if len(declared[i].cases) == 0 {
			p.resolvePoint(&declared[i], settings{protocol: protocol})
		}
	}
}

func (p *Profile) resolvePoint(d *declaration, s settings) Point {
	f := d.under(s, 0)
	point := Point{Point: mapping.Point{Name: d.name}, Doc: f.Get("doc").Text(), Inferred: f.Get("inferred").Text()}
	isText := f.Get("read").Present() || f.Get("write").Present()
	switch offered := slices.Contains(p.Protocols, s.protocol) && d.inProfile; {
	case f.Get("unavailable").Present():
		point.Unavailable = f.Get("unavailable").Text()
		return point
	case offered && s.protocol.Modbus() && isText && !f.Get("at").Present():
		point.Unavailable = "the device has it in its text protocol only, not in " + string(s.protocol)
		return point
	case offered && !s.protocol.Modbus() && !isText && f.Get("at").Present():
		point.Unavailable = "the device has it in Modbus only, not in " + string(s.protocol)
		return point
	case s.protocol.Modbus() && d.inProfile:
		readModbus(&point.Point, f, p.registers)
	case s.protocol.Modbus():
		readModbus(&point.Point, f, encoding{})
	default:
		p.readText(&point.Point, f, s.protocol)
	}

	if mask := f.Get("mask"); point.Type.Registers() < 4 {
		point.Mask = uint64(mask.Int64(0, 1, math.MaxInt64))
	} else if point.Mask = mask.Bits(64); point.Mask == 0 {
		mask.Int64(0, 1, math.MaxInt64) // reports it
	}
	point.Codes = readPatterns(f.Get("codes"), point.Type)
	point.ReadOnly = f.Get("read_only").Bool(false)
	point.Ceiling = f.Get("ceiling").Float(0)
	point.Trigger = uint16(f.Get("trigger").Int(0, 0, math.MaxUint16))
	point.TriggerZero = f.Get("trigger").Present() && point.Trigger == 0
	for _, choice := range f.Get("choices").Items() {
		point.Choices = append(point.Choices, choice.Float(0))
	}
	if example := f.Get("example"); example.Present() {
		point.Example = new(example.Float(0))
	}

	point.Channels = slices.Repeat([]mapping.Channel{readChannel(f)}, channelCount(f))
	if slices.ContainsFunc(d.cases, func(v variant) bool { return v.byChannel }) {
		for i := range point.Channels {
			f := d.under(s, i)
			point.Channels[i], point.Inferred = readChannel(f), cmp.Or(point.Inferred, f.Get("inferred").Text())
		}
	}
	if slices.ContainsFunc(d.cases, func(v variant) bool { return v.byChannel && v.Get("faults").Present() }) {
		for i := range point.Channels {
			if faults := d.under(s, i).Get("faults"); point.Text != nil {
				point.Text.ChannelFaults = append(point.Text.ChannelFaults, faults.Texts())
			} else {
				point.ChannelFaults = append(point.ChannelFaults, readPatterns(faults, point.Type))
			}
		}
	}
	return point
}

// An encoding is what a profile gives once for all its registers. Both may be empty.
type encoding struct {
	typ   mapping.Type
	order mapping.Order
}

func readModbus(p *mapping.Point, f yamlfile.Fields, common encoding) {
	p.At = yamlfile.Parse(f.Need("at", "input.0"), mapping.Address{}, mapping.ParseAddress)
	typed := f.Get("type")
	absent := mapping.Bit
	switch {
	case p.At.Table.Bits():
	case f.Get("codes").Present():
		absent = mapping.Uint16
	case common.typ != "":
		absent = common.typ
	default: // signed or not, whole or half: only the manual knows
		typed = f.Need("type", "int16, uint16 or float32, whichever the manual gives")
	}
	p.Type, p.Order = ReadType(typed, absent, pointTypes...), ReadOrder(f.Get("order"))
	if !p.At.Table.Bits() {
		p.Order = cmp.Or(p.Order, common.order)
	}
	p.WriteFunction = readWriteFunction(f, "")
	p.Faults = readPatterns(f.Get("faults"), p.Type)
	p.Exponent = strings.TrimSpace(f.Get("exponent").Text())
	p.RegisterBytes = f.Get("register_bytes").Int(0, 2, 4)
	if n := f.Get("write_at"); n.Present() {
		p.WriteAt = new(yamlfile.Parse(n, mapping.Address{}, mapping.ParseAddress))
	}
}

// readPatterns reads device values as the bits that hold them. Hex gives those bits,
// whatever the type.
func readPatterns(n yamlfile.Node, t mapping.Type) (patterns []uint64) {
	for _, item := range n.Items() {
		patterns = append(patterns, readPattern(item, t))
	}
	return patterns
}

func readPattern(n yamlfile.Node, t mapping.Type) (word uint64) {
	switch {
	case strings.HasPrefix(strings.ToLower(n.Text()), "0x"):
	case t == mapping.Float32:
		return uint64(math.Float32bits(float32(n.Float(0))))
	case t == mapping.Float64:
		return math.Float64bits(n.Float(0))
	case t == mapping.Float16, t == mapping.BCD16, t == mapping.BCD32, t == mapping.Mod10k32:
		data, err := t.Encode(strconv.FormatFloat(n.Float(0), 'f', -1, 64), mapping.ABCD)
		if err != nil {
			n.Errorf("%v; write the registers' bits in hex", err)
		}
		for _, b := range data {
			word = word<<8 | uint64(b)
		}
		return word
	}
	return n.Bits(16 * max(t.Registers(), 1))
}

// readChannel reads a conversion: scale and offset, or two device values (raw)
// and the engineering values that they stand for (span, or else range).
func readChannel(f yamlfile.Fields) mapping.Channel {
	c := mapping.Channel{Scale: f.Get("scale").Scale(), Offset: f.Get("offset").Float(0), Unit: f.Get("unit").Label()}
	c.Min, c.Max = readPair(f.Get("range"))
	if c.Min > c.Max {
		f.Get("range").Errorf("a range runs from low to high")
	}
	raw, span := f.Get("raw"), f.Get("span")
	if !span.Present() {
		span = f.Get("range")
	}
	switch {
	case !raw.Present():
	case f.Get("scale").Present() || f.Get("offset").Present():
		raw.Errorf("raw and span set the scale and offset; remove one pair or the other")
	case !span.Present():
		raw.Errorf("raw needs the engineering values that it stands for, as in span: [4, 20]")
	default:
		x0, x1 := readPair(raw)
		y0, y1 := readPair(span)
		c.Scale = (y1 - y0) / (x1 - x0)
		c.Offset = y0 - float64(x0*c.Scale)
	}
	return c
}

func readPair(n yamlfile.Node) (first, second float64) {
	items := n.Items()
	if len(items) == 2 {
		first, second = items[0].Float(0), items[1].Float(1)
	}
	if n.Present() && first == second {
		n.Errorf("this needs two different numbers, as in [0, 10]")
		return 0, 1
	}
	return first, second
}
