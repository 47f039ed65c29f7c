package mapping

import "math"

// A linear conversion is x × multiplier / divisor + offset. A scale such as 0.1
// is kept as a division by 10, which makes 217 into exactly 21.7.
type linear struct{ multiplier, divisor, offset float64 }

var identity = linear{1, 1, 0}

// newLinear takes a scale of 0 for 1.
func newLinear(scale, offset float64) linear {
	if scale == 0 {
		scale = 1
	}
	if divisor := math.Round(1 / scale); divisor != 0 && 1/divisor == scale {
		return linear{1, divisor, offset}
	}
	return linear{scale, 1, offset}
}

func (l linear) apply(n number) number {
	if l == identity {
		return n
	}
	// The conversion keeps the compiler from fusing the operations, which would
	// give other results on other processors.
	return number{value: float64(n.value*l.multiplier/l.divisor) + l.offset}
}

func (l linear) undo(n number) number {
	if l == identity {
		return n
	}
	return number{value: (n.value - l.offset) * l.divisor / l.multiplier}
}
