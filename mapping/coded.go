package mapping

import "math"

// This file has the types whose bits are no plain binary number.

func (t Type) bcd() bool { return t == BCD16 || t == BCD32 }

// digits reports whether the type holds decimal digits, and so has impossible contents.
func (t Type) digits() bool { return t.bcd() || t == Mod10k32 }

// plain returns the type in which a client gets the values of t.
func (t Type) plain() Type {
	switch t {
	case SignBit:
		return Int16
	case BCD16:
		return Uint16
	case BCD32, Mod10k32:
		return Uint32
	case Float16:
		return Float32
	}
	return t
}

// highestDigits is the highest value of a type that holds digits.
func (t Type) highestDigits() uint64 {
	if t == Mod10k32 {
		return math.MaxUint16*10000 + 9999
	}
	return uint64(math.Pow10(4*t.Registers())) - 1
}

func (t Type) decodeDigits(word uint64) number {
	if t == Mod10k32 {
		if word&0xFFFF > 9999 {
			return fault
		}
		return number{value: float64(word>>16*10000 + word&0xFFFF)}
	}
	var n number
	for weight := 1.0; word != 0; word, weight = word>>4, weight*10 {
		if word&0xF > 9 {
			return fault
		}
		n.value += weight * float64(word&0xF)
	}
	return n
}

func (t Type) encodeDigits(value uint64) (word uint64) {
	if t == Mod10k32 {
		return value/10000<<16 | value%10000
	}
	for shift := 0; value != 0; value, shift = value/10, shift+4 {
		word |= value % 10 << shift
	}
	return word
}

// A float16 is IEEE 754 binary16: a sign, 5 bits of exponent and 10 of fraction.
const (
	float16Sign     = 0x8000
	float16Infinity = 0x7C00
	float16One      = 0x400 // the bit before the point
	float16Step     = -24   // the exponent of the smallest step
)

func decodeFloat16(word uint64) number {
	exponent, steps := int(word&float16Infinity>>10), word%float16One
	switch {
	case word&float16Infinity == float16Infinity:
		return fault
	case exponent > 0:
		exponent, steps = exponent-1, steps+float16One
	}
	value := math.Ldexp(float64(steps), exponent+float16Step)
	if word&float16Sign != 0 {
		value = -value
	}
	return number{value: value}
}

func encodeFloat16(value float64) (word uint64, fits bool) {
	size := math.Abs(value)
	if !(size < 1<<16) {
		return 0, false
	}
	_, exponent := math.Frexp(math.Max(size, 0x1p-14))
	exponent -= 11 + float16Step
	// The bit before the point, and any carry of the rounding, adds to the exponent.
	word = uint64(exponent)<<10 + uint64(math.RoundToEven(math.Ldexp(size, -exponent-float16Step)))
	if fits = word < float16Infinity; value < 0 {
		word |= float16Sign
	}
	return word, fits
}
