package mapping

import (
	"cmp"
	"iter"
	"strconv"
)

// A Value describes one value of the map, as an HMI's tag list would.
type Value struct {
	Unit   uint8
	At     Address
	Type   Type
	Order  Order
	Device int // index among the map's devices
	// Source is "device.point.N". N is left out for a point with one channel, and
	// is a range for packed bits.
	Source string
	Bit    *int // the bit of the source, if the rule takes one
	Invert bool
	// InDevice is the source's table and wire address in a Modbus device, as in
	// "holding.7". It is empty for other sources.
	InDevice string
	Doc      string

	// Measure is the engineering unit, before Scale and Offset.
	Measure       string
	Scale, Offset float64
	// Fault is the client value that stands for a broken sensor, as Format gives
	// it. It is empty for bits and raw registers, which have none.
	Fault    string
	Writable bool
}

// Values yields the map's values by unit id, table and address.
func (m *Map) Values() iter.Seq[Value] {
	return func(yield func(Value) bool) {
		for unit, table := range m.tables {
			for i := range table {
				if table[i].shift == 0 && !yield(table[i].value(unit)) {
					return
				}
			}
		}
	}
}

// Lookup returns the value that takes up an address.
func (m *Map) Lookup(unit uint8, at Address) (Value, bool) {
	entries, found := m.covering(unit, at, 1)
	if !found {
		return Value{}, false
	}
	return entries[0].value(unit), true
}

// Format returns the value in data, its bit or registers as in a Modbus reply,
// as decimal text.
func (v *Value) Format(data []byte) string {
	if v.Type == Bit {
		return strconv.Itoa(int(data[0] & 1))
	}
	return v.Type.Format(data, v.Order)
}

func (e *entry) value(unit uint8) Value {
	r := e.rule
	v := Value{
		Unit: unit, At: Address{r.At.Table, e.at}, Type: r.Type, Order: cmp.Or(r.Order, ABCD),
		Device: r.device.index, Source: e.source(), Bit: r.Bit, Invert: r.Invert,
		Scale: cmp.Or(r.Scale, 1), Offset: r.Offset, Writable: r.writable, Doc: r.Doc,
	}
	if p := r.point; p.origin <= raw && p.Text == nil {
		v.InDevice = Address{p.At.Table, uint16(p.span(int(e.channel)).Start)}.String()
	}
	if r.point.origin != raw && r.Bit == nil {
		v.Measure = r.point.Channels[e.channel].Unit
	}
	if r.point.origin != raw && !r.carriesBits() {
		var data [8]byte
		ABCD.store(data[:2*r.width], r.onFault)
		v.Fault = r.Type.Format(data[:], ABCD)
	}
	if last := min(int(e.channel)+16, r.first+r.Count) - 1; r.Type == Bits && last > int(e.channel) {
		v.Source += "-" + strconv.Itoa(last)
	}
	return v
}

func (e *entry) source() string {
	name := e.rule.device.Name + "." + e.rule.point.Name
	if e.rule.point.count() > 1 {
		name += "." + strconv.Itoa(int(e.channel))
	}
	return name
}
