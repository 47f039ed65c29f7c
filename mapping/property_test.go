package mapping

import (
	"errors"
	"math"
	"math/big"
	"slices"
	"strconv"
	"testing"

	"pgregory.net/rapid"

	"github.com/busloom/busloom/internal/testbed"
	"github.com/busloom/busloom/internal/testbed/property"
)

var (
	clientTypes = []Type{Int16, Uint16, Int32, Uint32, Int64, Uint64, Float32, Float64}
	anyOrder    = rapid.SampledFrom([]Order{ABCD, CDAB, BADC, DCBA})
	anyScale    = rapid.SampledFrom([]float64{1, 1, 0.1, 0.001, 10, -2.5, 850.0 / 32767})
	anyOffset   = rapid.SampledFrom([]float64{0, 0, 4, -273.15})

	// bounds are those of each integer type, from its definition.
	bounds = map[Type][2]float64{
		Int16: {-32768, 32767}, Uint16: {0, 65535}, SignBit: {-32767, 32767}, Int32: {-1 << 31, 1<<31 - 1},
		Uint32: {0, 1<<32 - 1}, Int64: {-1 << 63, 1<<63 - 1}, Uint64: {0, 1<<64 - 1},
		BCD16: {0, 9999}, BCD32: {0, 99999999}, Mod10k32: {0, 655359999},
		Float32: {-math.MaxFloat32, math.MaxFloat32}, Float64: {-math.MaxFloat64, math.MaxFloat64},
	}
)

// A loop is a map of one value, in a device that keeps what it is sent.
type loop struct {
	*Map
	width int
	held  []byte // the reply that the device gives
}

func newLoop(t rapid.TB, p Point, r Rule) *loop {
	p.Name, r.From, r.At = "p", "d.p", Address{Table: Holding}
	m, problems := New([]Device{{Name: "d", Address: 1, Modbus: p.Text == nil, WriteFunction: WriteMultiple, Points: []Point{p}}}, []Rule{r})
	if m == nil {
		t.Fatal(problems)
	}
	return &loop{Map: m, width: r.Type.Registers()}
}

func (l *loop) write(data []byte) error {
	writes, err := l.PlanWrite(0, Address{Table: Holding}, l.width, data)
	if err != nil {
		return err
	}
	request, err := writes[0].Request(nil)
	if request[0] == '#' {
		l.held = append([]byte(">"), request[3:]...)
	} else {
		l.held = append([]byte{3}, request[5:]...)
	}
	return err
}

func (l *loop) read(t rapid.TB) []byte {
	var plan Read
	err := l.PlanRead(&plan, 0, Address{Table: Holding}, l.width)
	plan.Fetches[0].Reply = plan.Fetches[0].Ask.Parse(l.held)
	data, appendErr := plan.Append(nil)
	if err != nil || appendErr != nil {
		t.Fatal(err, appendErr)
	}
	return data
}

// anyPoint returns a point in any encoding, its bounds, and its step.
func anyPoint(t *rapid.T) (p Point, limits [2]float64, step float64) {
	p.Channels = []Channel{{Scale: anyScale.Draw(t, "point scale"), Offset: anyOffset.Draw(t, "point offset")}}
	field := rapid.SampledFrom([]string{"", "", "", "hex4", "hex8", "+0000.0", "00.000"}).Draw(t, "field")
	if field != "" {
		p.Text = &Text{Field: field, Read: Command{Send: "${AA}6", Replies: []string{">{value}"}}, Writes: []Command{{Send: "#{AA}{value}"}}}
	}
	switch field {
	case "":
		p.At.Table, p.Order = Holding, anyOrder.Draw(t, "point order")
		p.Type = rapid.SampledFrom(append(slices.Clone(clientTypes), SignBit)).Draw(t, "point type")
	case "hex4":
		p.Type = rapid.SampledFrom([]Type{Int16, Uint16, SignBit}).Draw(t, "point type")
	case "hex8":
		p.Type = rapid.SampledFrom([]Type{Int32, Uint32}).Draw(t, "point type")
	case "+0000.0":
		p.Type = Float64
		return p, [2]float64{-9999.9, 9999.9}, 0.1
	default:
		p.Type = Float64
		return p, [2]float64{0, 99.999}, 0.001
	}
	if p.Type.float() {
		return p, bounds[p.Type], 0
	}
	return p, bounds[p.Type], 1
}

func TestValueWrittenAndReadBackIsWithinHalfAStep(t *testing.T) {
	property.Check(t, func(t *rapid.T) {
		p, limits, step := anyPoint(t)
		r := Rule{
			Type: rapid.SampledFrom(clientTypes).Draw(t, "type"), Order: anyOrder.Draw(t, "order"),
			Scale: anyScale.Draw(t, "scale"), Offset: anyOffset.Draw(t, "offset"),
		}
		l := newLoop(t, p, r)
		number := func(data []byte) float64 {
			value, _ := strconv.ParseFloat(r.Type.Format(data, r.Order), 64)
			return value
		}

		// Values near the device's ends are the ones that could wrap or saturate.
		c := p.Channels[0]
		near := rapid.SampledFrom([]float64{0, max(limits[0], -1e19), min(limits[1], 2e19)}).Draw(t, "near")
		near += rapid.Float64Range(-100, 100).Draw(t, "beside")
		data, err := r.Type.Encode(strconv.FormatFloat((near*c.Scale+c.Offset)*r.Scale+r.Offset, 'g', -1, 64), r.Order)
		if err != nil {
			data = make([]byte, 2*l.width)
		}
		written := number(data)
		device := ((written-r.Offset)/r.Scale - c.Offset) / c.Scale
		noise := 1e-6 + 1e-14*math.Abs(device)

		err = l.write(data)
		switch outside := max(limits[0]-device, device-limits[1]); {
		case outside > step/2+noise && !errors.Is(err, ErrRange):
			t.Fatalf("%v is %v in the device, and writing it gave %v", written, device, err)
		case outside < step/2-noise && err != nil:
			t.Fatalf("%v is %v in the device, and was refused: %v", written, device, err)
		case err != nil:
			return
		}

		tolerance := (step/2 + noise) * math.Abs(c.Scale*r.Scale)
		if p.Type == Float32 || r.Type == Float32 {
			tolerance += 0x1p-22 * (math.Abs(written) + math.Abs(device*c.Scale*r.Scale))
		}
		if !r.Type.float() {
			tolerance += 0.5
		}
		read := l.read(t)
		atEnd := written-tolerance <= bounds[r.Type][0] || written+tolerance >= bounds[r.Type][1]
		if got := number(read); !(math.Abs(got-written) <= tolerance) && (!atEnd || r.Order.load(read) != r.Type.marker()) {
			t.Fatalf("%v was written and %v read back, more than %v apart", written, got, tolerance)
		}
	})
}

// The expected bytes come from math/big and the letters of the order.
func TestIntegerIsServedExactlyOrAsAFault(t *testing.T) {
	spell := func(n *big.Int, t Type, o Order) []byte {
		size := 2 * t.Registers()
		words := slices.Collect(slices.Chunk(new(big.Int).Mod(n, new(big.Int).Lsh(big.NewInt(1), uint(8*size))).FillBytes(make([]byte, size)), 2))
		for _, word := range words {
			if o[0] > o[1] {
				slices.Reverse(word)
			}
		}
		if o[0] > o[2] {
			slices.Reverse(words)
		}
		return slices.Concat(words...)
	}
	ends := func(t Type) (low, high *big.Int) {
		low, _ = big.NewFloat(bounds[t][0]).Int(nil)
		high = new(big.Int).Lsh(big.NewInt(1), uint(16*t.Registers()))
		return low, high.Add(high, low).Sub(high, big.NewInt(1))
	}
	property.Check(t, func(t *rapid.T) {
		integer := rapid.SampledFrom(clientTypes[:6])
		p := Point{At: Address{Table: Holding}, Type: integer.Draw(t, "point type"), Order: anyOrder.Draw(t, "point order"), Channels: []Channel{{}}}
		r := Rule{Type: integer.Draw(t, "type"), Order: anyOrder.Draw(t, "order")}
		low, high := ends(p.Type)
		n := new(big.Int).SetUint64(rapid.Uint64().Draw(t, "value"))
		n.Mod(n, new(big.Int).Add(new(big.Int).Sub(high, low), big.NewInt(1))).Add(n, low)

		l := newLoop(t, p, r)
		l.held = append([]byte{3, byte(2 * p.Type.Registers())}, spell(n, p.Type, p.Order)...)
		want := n
		if low, high := ends(r.Type); n.Cmp(low) < 0 || n.Cmp(high) > 0 {
			if want = low; low.Sign() == 0 {
				want = high
			}
		}
		if got := l.read(t); !slices.Equal(got, spell(want, r.Type, r.Order)) {
			t.Fatalf("%v is served as %s, want %v", n, testbed.Hex(got), want)
		}
	})
}
