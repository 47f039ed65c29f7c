package textcmd

import (
	"fmt"
	"math"
	"regexp"
	"strconv"
	"strings"
)

// A Field is the spelling of one number in a command or reply.
type Field struct {
	hex      int // digits, if it is hexadecimal
	free     bool
	signed   bool
	whole    int // digits before the point
	decimals int
}

// freeWidth is how many digits modules usually give a free decimal field, and
// maxDigits how many a float64 holds exactly.
const freeWidth, maxDigits = 5, 15

var fieldSyntax = regexp.MustCompile(`^(?:hex([1-8])|(decimal)|(\+?)(0+)(?:\.(0+))?)$`)

// ParseField reads "hex1" to "hex8"; a picture such as "+0000.0" or "00.000",
// which fixes the sign and the digits; or "decimal", a signed number with its
// point anywhere.
func ParseField(s string) (Field, error) {
	m := fieldSyntax.FindStringSubmatch(strings.ToLower(s))
	if m == nil || len(m[4])+len(m[5]) > maxDigits {
		return Field{}, fmt.Errorf(`%q is not a field; use hex1 to hex8, decimal, or a picture in zeros such as "+0000.0"`, s)
	}
	digits, _ := strconv.Atoi(m[1])
	free := m[2] != ""
	return Field{hex: digits, free: free, signed: free || m[3] != "", whole: len(m[4]), decimals: len(m[5])}, nil
}

// Bits is the width of a hexadecimal field, and 0 for a decimal one.
func (f Field) Bits() int { return 4 * f.hex }

// scan reads the field, or one of the fault markers as NaN, at the start of in.
// It returns the length, which is 0 if there is neither.
func (f Field) scan(in string, faults []string) (value float64, n int) {
	for _, marker := range faults {
		if len(marker) > n && len(in) >= len(marker) && strings.EqualFold(in[:len(marker)], marker) &&
			(f.hex > 0 || !f.signed || !startsNumber(in[len(marker):])) {
			n = len(marker)
		}
	}
	if n > 0 {
		return math.NaN(), n
	}
	if f.hex > 0 {
		bits, err := strconv.ParseUint(in[:min(f.hex, len(in))], 16, 32)
		if err != nil || len(in) < f.hex {
			return 0, 0
		}
		return float64(bits), f.hex
	}
	n = f.measure(in)
	value, err := strconv.ParseFloat(in[:n], 64)
	if err != nil {
		return 0, 0
	}
	return value + 0, n // adding 0 makes -0 plain 0
}

// measure returns the length of the decimal field at the start of in, or 0.
func (f Field) measure(in string) (n int) {
	if f.signed {
		if in == "" || in[0] != '+' && in[0] != '-' {
			return 0
		}
		n++
	}
	digits := func(want int) bool {
		start := n
		for n < len(in) && isDigit(in[n]) && (f.free || n-start < want) {
			n++
		}
		return n > start && (f.free || n-start == want)
	}
	if !digits(f.whole) {
		return 0
	}
	if !f.free && f.decimals == 0 {
		return n
	}
	if n == len(in) || in[n] != '.' {
		return 0
	}
	if n++; !digits(f.decimals) || n > maxDigits+2 {
		return 0
	}
	return n
}

var (
	moreDecimal = regexp.MustCompile(`^\d*(\.\d+)?([eE][-+]?\d+)?`)
	moreHex     = regexp.MustCompile(`^[[:xdigit:]]*(\.\d+)?`)
)

// continuation returns how much of in, which follows the field, reads as more of
// the same number: digits, a fraction or an exponent.
func (f Field) continuation(in string) int {
	if f.hex > 0 {
		return len(moreHex.FindString(in))
	}
	return len(moreDecimal.FindString(in))
}

func isDigit(b byte) bool { return '0' <= b && b <= '9' }

func startsNumber(s string) bool { return s != "" && (isDigit(s[0]) || s[0] == '.') }

// Format spells value, rounded to the nearest step, and reports whether it fits.
func (f Field) Format(value float64) (string, bool) {
	if f.hex > 0 {
		return fmt.Sprintf("%0*X", f.hex, uint64(value)), 0 <= value && value < math.Ldexp(1, f.Bits())
	}
	if f.free {
		f.whole = len(strconv.FormatFloat(math.Abs(value), 'f', 0, 64))
		f.decimals = max(freeWidth-f.whole, 1)
	}
	steps := Round(value * math.Pow10(f.decimals))
	digits := fmt.Sprintf("%0*.0f", f.whole+f.decimals, math.Abs(steps))
	if !(math.Abs(steps) < math.Pow10(f.whole+f.decimals)) || steps < 0 && !f.signed {
		return "", false
	}
	if f.decimals > 0 {
		digits = digits[:f.whole] + "." + digits[f.whole:]
	}
	switch {
	case steps < 0:
		return "-" + digits, true
	case f.signed:
		return "+" + digits, true
	}
	return digits, true
}

// Round rounds half away from zero as decimal arithmetic would: 2.675 × 100 is
// 268, though binary floating point puts the product just below the half.
func Round(x float64) float64 {
	if math.Abs(x) < 1<<40 {
		x *= 1 + 0x1p-50
	}
	return math.Round(x)
}
