package mapping

import (
	"fmt"
	"math"
	"strconv"

	"github.com/busloom/busloom/internal/wire/textcmd"
)

// A Type is the way a value is held in bits or registers.
type Type string

// The types.
const (
	Bit     Type = "bit" // 0 or 1
	Int16   Type = "int16"
	Uint16  Type = "uint16"
	Int32   Type = "int32"
	Uint32  Type = "uint32"
	Int64   Type = "int64"
	Uint64  Type = "uint64"
	Float32 Type = "float32"
	Float64 Type = "float64"
	// Bits, for rules only, packs 16 bit-channels into a register, the first in bit 0.
	Bits Type = "bits"
	// SignBit, for points only, is 15 bits of magnitude under a top bit that is
	// set for positive values.
	SignBit Type = "sign-bit"
	// BCD16 and BCD32, for points only, have a decimal digit in every four bits.
	BCD16 Type = "bcd16"
	BCD32 Type = "bcd32"
	// Float16, for points only, is the half precision of IEEE 754.
	Float16 Type = "float16"
	// Mod10k32, for points only, is the first register × 10000 + the second.
	Mod10k32 Type = "mod10k32"
)

// Registers is how many registers, or for [Bit] how many bits, a value takes.
// It is 0 for an unknown type.
func (t Type) Registers() int {
	switch t {
	case Bit, Bits, Int16, Uint16, SignBit, BCD16, Float16:
		return 1
	case Int32, Uint32, Float32, BCD32, Mod10k32:
		return 2
	case Int64, Uint64, Float64:
		return 4
	}
	return 0
}

func (t Type) float() bool  { return t == Float16 || t == Float32 || t == Float64 }
func (t Type) signed() bool { return t == Int16 || t == Int32 || t == Int64 }

// ones has a 1 for each bit of the type.
func (t Type) ones() uint64 {
	if t == Bit {
		return 1
	}
	return math.MaxUint64 >> (64 - 16*t.Registers())
}

// limits returns the lowest and the highest value of an integer type.
func (t Type) limits() (low, high float64) {
	half := float64(t.ones() >> 1)
	switch {
	case t == SignBit:
		return -half, half
	case t.digits():
		return 0, float64(t.highestDigits())
	case t.signed():
		return -half - 1, half
	}
	return 0, float64(t.ones())
}

// An Order is the sequence of a value's bytes on the wire, A being the most
// significant. Values of 16 and 64 bits undergo the same swaps.
type Order string

// The orders. The empty Order is ABCD.
const (
	ABCD Order = "ABCD"
	CDAB Order = "CDAB" // words reversed
	BADC Order = "BADC" // bytes swapped within each word
	DCBA Order = "DCBA" // both
)

func (o Order) valid() bool { return o == "" || o == ABCD || o == CDAB || o == BADC || o == DCBA }

// swaps returns what to XOR a byte's index with, in a value of n bytes.
func (o Order) swaps(n int) int {
	switch o {
	case CDAB:
		return n - 2
	case BADC:
		return 1
	case DCBA:
		return n - 1
	}
	return 0
}

func (o Order) load(data []byte) (word uint64) {
	swaps := o.swaps(len(data))
	for i := range data {
		word = word<<8 | uint64(data[i^swaps])
	}
	return word
}

func (o Order) store(data []byte, word uint64) {
	swaps := o.swaps(len(data))
	for i := len(data) - 1; i >= 0; i-- {
		data[i^swaps] = byte(word)
		word >>= 8
	}
}

// precision is the size of float whose shortest spelling gives the number that a
// value stands for. A float32 means 5.1, not 5.099999904632568, but a whole one is
// exact: 1073741824, not 1073741800.
func (t Type) precision(value float64) int {
	if t == Float32 && value != math.Trunc(value) {
		return 32
	}
	return 64
}

// Format returns the number in data, which is one value's registers, as decimal text.
func (t Type) Format(data []byte, order Order) string {
	word := order.load(data[:2*t.Registers()])
	switch n := t.decode(word); {
	case t.float(), t.digits():
		notation := byte('f')
		if size := math.Abs(n.value); size != 0 && (size < 1e-6 || size >= 1e15) {
			notation = 'g'
		}
		return strconv.FormatFloat(n.value, notation, -1, t.precision(n.value))
	case t == Uint64:
		return strconv.FormatUint(word, 10)
	case t == Int64:
		return strconv.FormatInt(int64(word), 10)
	default:
		return strconv.FormatInt(int64(n.value), 10)
	}
}

// Encode returns the registers that hold a number given as decimal text, rounded
// to the nearest value of the type.
func (t Type) Encode(text string, order Order) ([]byte, error) {
	value, err := strconv.ParseFloat(text, 64)
	if err != nil {
		return nil, fmt.Errorf("%q is not a number", text)
	}
	n := number{value: value}
	if math.Abs(value) >= exactBelow {
		if text[0] == '-' || text[0] == '+' {
			text = text[1:]
		}
		if magnitude, err := strconv.ParseUint(text, 10, 64); err == nil {
			n.magnitude = magnitude
		}
	}
	word, fits := t.encode(n)
	if !fits {
		return nil, fmt.Errorf("%v does not fit %s", value, t)
	}
	data := make([]byte, 2*t.Registers())
	order.store(data, word)
	return data, nil
}

// exactBelow is the size up to which a float64 holds every integer.
const exactBelow = 1 << 53

// A number is a value on its way between device and client. NaN is a fault.
type number struct {
	value     float64
	magnitude uint64 // exact, for an integer beyond exactBelow; otherwise 0
}

var fault = number{value: math.NaN()}

func (t Type) decode(word uint64) number {
	negative := false
	switch top := word > t.ones()>>1; {
	case t == Float32:
		return number{value: float64(math.Float32frombits(uint32(word)))}
	case t == Float64:
		return number{value: math.Float64frombits(word)}
	case t == Float16:
		return decodeFloat16(word)
	case t.digits():
		return t.decodeDigits(word)
	case t == SignBit:
		word, negative = word&0x7FFF, !top
	case t.signed() && top:
		word, negative = -word&t.ones(), true
	}
	n := number{value: float64(word)}
	if negative && word != 0 {
		n.value = -n.value
	}
	if word >= exactBelow {
		n.magnitude = word
	}
	return n
}

// encode rounds n to the type, and reports whether it fits.
func (t Type) encode(n number) (word uint64, fits bool) {
	switch t {
	case Float16:
		return encodeFloat16(n.value)
	case Float32:
		return uint64(math.Float32bits(float32(n.value))), math.Abs(n.value) <= math.MaxFloat32
	case Float64:
		return math.Float64bits(n.value), math.Abs(n.value) <= math.MaxFloat64
	}
	rounded, magnitude := textcmd.Round(n.value), n.magnitude
	if magnitude == 0 {
		if !(math.Abs(rounded) < 1<<64) {
			return 0, false
		}
		magnitude = uint64(math.Abs(rounded))
	}
	ones := t.ones()
	switch half := ones >> 1; {
	case t.digits():
		return t.encodeDigits(magnitude), rounded >= 0 && magnitude <= t.highestDigits()
	case t == SignBit && rounded > 0:
		return magnitude | 0x8000, magnitude <= half
	case t == SignBit:
		return magnitude, magnitude <= half
	case rounded < 0:
		return -magnitude & ones, t.signed() && magnitude <= half+1
	case t.signed():
		return magnitude, magnitude <= half
	}
	return magnitude, magnitude <= ones
}

// marker is the value that stands for a fault unless a rule names another.
func (t Type) marker() uint64 {
	switch {
	case t == Float32:
		return 0x7FC00000
	case t == Float64:
		return 0x7FF8000000000000
	case t.signed():
		return t.ones()>>1 + 1
	}
	return t.ones()
}
