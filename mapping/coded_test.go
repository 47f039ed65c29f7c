package mapping

import (
	"bytes"
	"encoding/binary"
	"math"
	"testing"

	"pgregory.net/rapid"

	"github.com/busloom/busloom/internal/testbed/property"
)

// comesBack writes a value as a float64, and returns what is then read.
func comesBack(t *rapid.T, p Point, value float64) float64 {
	p.At, p.Channels = Address{Table: Holding}, []Channel{{}}
	l := newLoop(t, p, Rule{Type: Float64})
	writes, err := l.PlanWrite(0, p.At, 4, binary.BigEndian.AppendUint64(nil, math.Float64bits(value)))
	if err != nil {
		t.Fatalf("writing %v: %v", value, err)
	}
	size := 2 * p.Type.Registers()
	held := rapid.SliceOfN(rapid.Byte(), size, size).Draw(t, "held")
	request, err := writes[0].Request(writes[0].Before.Parse(append([]byte{3, byte(size)}, held...)))
	if err != nil {
		t.Fatalf("writing %v: %v", value, err)
	}
	var read Read
	if err := l.PlanRead(&read, 0, p.At, 4); err != nil {
		t.Fatal(err)
	}
	read.Fetches[0].Reply = read.Fetches[0].Ask.Parse(append([]byte{3}, request[5:]...))
	data, err := read.Append(nil)
	if err != nil {
		t.Fatal(err)
	}
	return math.Float64frombits(binary.BigEndian.Uint64(data))
}

func TestDigitsAndSignedFieldsComeBack(t *testing.T) {
	property.Check(t, func(t *rapid.T) {
		p := Point{Type: rapid.SampledFrom([]Type{BCD16, BCD32, Mod10k32, Int16, Int32}).Draw(t, "type"), Order: anyOrder.Draw(t, "order")}
		low, high := int(bounds[p.Type][0]), int(bounds[p.Type][1])
		if all := 16 * p.Type.Registers(); low < 0 {
			width := rapid.IntRange(1, all).Draw(t, "width")
			p.Mask = (1<<width - 1) << rapid.IntRange(0, all-width).Draw(t, "shift")
			low, high = -1<<(width-1), 1<<(width-1)-1
		}
		if p.Type.Registers() == 2 {
			p.RegisterBytes = rapid.SampledFrom([]int{2, 4}).Draw(t, "register bytes")
		}
		value := float64(rapid.IntRange(low, high).Draw(t, "value"))
		if got := comesBack(t, p, value); got != value {
			t.Fatalf("%v came back as %v", value, got)
		}
	})
}

func TestFloat16ComesBackWithinHalfAStep(t *testing.T) {
	property.Check(t, func(t *rapid.T) {
		value := rapid.Float64Range(-65504, 65504).Draw(t, "value")
		if got := comesBack(t, Point{Type: Float16, Order: anyOrder.Draw(t, "order")}, value); math.Abs(got-value) > max(math.Abs(value)*0x1p-11, 0x1p-25) {
			t.Fatalf("%v came back as %v", value, got)
		}
	})
}

func TestEveryFiniteFloat16IsWrittenAsItWasRead(t *testing.T) {
	for word := 1; word <= math.MaxUint16; word++ {
		if word&0x7C00 == 0x7C00 || word == 0x8000 {
			continue
		}
		data := []byte{byte(word >> 8), byte(word)}
		if got, err := Float16.Encode(Float16.Format(data, ABCD), ABCD); err != nil || !bytes.Equal(got, data) {
			t.Fatalf("%X is written as %X (%v)", data, got, err)
		}
	}
}
