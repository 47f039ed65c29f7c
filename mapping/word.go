package mapping

import (
	"math/bits"
	"slices"
)

// field returns the bits of the device's word that hold the value.
func (p *point) field() (mask uint64, shift int) {
	if p.Mask == 0 {
		return p.Type.ones(), 0
	}
	return p.Mask, bits.TrailingZeros64(p.Mask)
}

// unmask returns the bits that hold the value as a word of the point's type. Those
// of a signed type are two's complement.
func (p *point) unmask(word uint64) uint64 {
	mask, shift := p.field()
	word = word & mask >> shift
	if p.Mask != 0 && p.Type.signed() && word > mask>>shift>>1 {
		word |= p.Type.ones() &^ (mask >> shift)
	}
	return word
}

// decode returns the device value in a device's word.
func (p *point) decode(word uint64) number {
	if word = p.unmask(word); p.Codes == nil {
		return p.Type.decode(word)
	}
	if i := slices.Index(p.Codes, word); i >= 0 {
		return number{value: float64(i)}
	}
	return fault
}

// encode returns a device value in its place in the word, and whether it fits there.
func (p *point) encode(n number) (word uint64, fits bool) {
	if word, fits = p.Type.encode(n); p.Codes != nil && fits {
		word = p.Codes[word]
	}
	mask, shift := p.field()
	placed := word << shift & mask
	return placed, fits && p.unmask(placed) == word
}

// limits returns the lowest and the highest device value of an integer type.
func (p *point) limits() (low, high float64) {
	low, high = p.Type.limits()
	switch mask, shift := p.field(); {
	case p.Mask == 0:
	case p.Type.signed():
		high = float64(mask >> shift >> 1)
		low = -high - 1
	default:
		high = min(high, float64(mask>>shift))
	}
	return low, high
}
