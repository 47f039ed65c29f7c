package textcmd

import (
	"fmt"
	"math"
	"regexp"
	"slices"
	"strconv"
	"strings"
)

// A Field is the spelling of one number in a command or reply.
type Field struct {
	style    style
	signed   bool
	tight    bool // a sign that stands alone is a column of its own, not the next number's
	whole    int  // digits, or those before the point
	decimals int
	words    []string
}

type style int

const (
	picture   style = iota // fixed digits
	decimal                // a sign, and digits around a point
	anyNumber              // see scanNumber
	hex
	binary
	words
)

// freeWidth is how many digits modules usually give a free decimal field, and
// maxDigits how many a float64 holds exactly.
const freeWidth, maxDigits = 5, 15

var fieldSyntax = regexp.MustCompile(`^(?:hex([1-8])|bin([1-9]|[12]\d|3[0-2])|(decimal)|(number)|(\+?)(0+)(?:\.(0+))?)$`)

// ParseField reads "hex1" to "hex8"; "bin1" to "bin32"; a picture such as "+0000.0"
// or "00.000", which fixes the sign and the digits; "decimal", a signed number with
// its point anywhere; "number", in any spelling; or words such as "OFF|ON".
func ParseField(s string) (Field, error) {
	if list := strings.Split(s, "|"); len(list) > 1 {
		for i, word := range list {
			if word == "" || slices.Contains(list[:i], word) {
				return Field{}, fmt.Errorf("the words of %q must differ, and none may be empty", s)
			}
		}
		return Field{style: words, words: list}, nil
	}
	m := fieldSyntax.FindStringSubmatch(strings.ToLower(s))
	if m == nil || len(m[6])+len(m[7]) > maxDigits {
		return Field{}, fmt.Errorf(`%q is not a field; use number, decimal, hex1 to hex8, bin1 to bin32, words such as OFF|ON, or a picture in zeros such as "+0000.0"`, s)
	}
	switch digits, _ := strconv.Atoi(m[1] + m[2]); {
	case m[1] != "":
		return Field{style: hex, whole: digits}, nil
	case m[2] != "":
		return Field{style: binary, whole: digits}, nil
	case m[3] != "":
		return Field{style: decimal, signed: true}, nil
	case m[4] != "":
		return Field{style: anyNumber}, nil
	}
	return Field{signed: m[5] != "", whole: len(m[6]), decimals: len(m[7])}, nil
}

// Bits is the width of a hexadecimal or binary field, and 0 for any other.
func (f Field) Bits() int {
	switch f.style {
	case hex:
		return 4 * f.whole
	case binary:
		return f.whole
	}
	return 0
}

// Hex reports whether the field is hexadecimal.
func (f Field) Hex() bool { return f.style == hex }

// Words is how many words the field has to choose from, and 0 if it takes digits.
func (f Field) Words() int { return len(f.words) }

// String describes the field, as what a frame should have.
func (f Field) String() string {
	switch f.style {
	case hex:
		return fmt.Sprintf("hex%d", f.whole)
	case binary:
		return fmt.Sprintf("bin%d", f.whole)
	case words:
		return "one of " + strings.Join(f.words, "|")
	case anyNumber:
		return "a number"
	case decimal:
		return "a number with sign and point"
	}
	zero, _ := f.Format(0)
	return "a number in the form " + zero
}

// scan reads the field, or one of the fault markers as NaN, at the start of in.
// It returns the length, which is 0 if there is neither.
func (f Field) scan(in string, faults []string, exactCase bool) (value float64, n int) {
	if f.style == anyNumber {
		return scanNumberOrMarker(in, faults, f.tight)
	}
	for _, marker := range faults {
		if len(marker) > n && hasPrefix(in, marker, false) && (!f.signed || !startsNumber(in[len(marker):])) {
			value, n = math.NaN(), len(marker)
		}
	}
	for i, word := range f.words {
		if len(word) > n && hasPrefix(in, word, exactCase) {
			value, n = float64(i), len(word)
		}
	}
	if n > 0 || f.style == words {
		return value, n
	}
	if f.Bits() > 0 {
		bits, err := strconv.ParseUint(in[:min(f.whole, len(in))], 1<<(f.Bits()/f.whole), 32)
		if err != nil || len(in) < f.whole {
			return 0, 0
		}
		return float64(bits), f.whole
	}
	n = f.measure(in)
	value, err := strconv.ParseFloat(in[:n], 64)
	if err != nil {
		return 0, 0
	}
	return value + 0, n // adding 0 makes -0 plain 0
}

func hasPrefix(in, prefix string, exactCase bool) bool {
	return strings.HasPrefix(in, prefix) || !exactCase && len(in) >= len(prefix) && strings.EqualFold(in[:len(prefix)], prefix)
}

// measure returns the length of the decimal field at the start of in, or 0.
func (f Field) measure(in string) (n int) {
	free := f.style == decimal
	if f.signed {
		if in == "" || in[0] != '+' && in[0] != '-' {
			return 0
		}
		n++
	}
	digits := func(want int) bool {
		start := n
		for n < len(in) && isDigit(in[n]) && (free || n-start < want) {
			n++
		}
		return n > start && (free || n-start == want)
	}
	if !digits(f.whole) {
		return 0
	}
	if !free && f.decimals == 0 {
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
	switch f.style {
	case hex:
		return len(moreHex.FindString(in))
	case words, anyNumber:
		return 0
	}
	return len(moreDecimal.FindString(in))
}

func isDigit(b byte) bool { return '0' <= b && b <= '9' }

func startsNumber(s string) bool { return s != "" && (isDigit(s[0]) || s[0] == '.') }

// Format spells value, rounded to the nearest step, and reports whether it fits.
func (f Field) Format(value float64) (string, bool) {
	switch inBits := 0 <= value && value < math.Ldexp(1, f.Bits()); f.style {
	case hex:
		return fmt.Sprintf("%0*X", f.whole, uint64(value)), inBits
	case binary:
		return fmt.Sprintf("%0*b", f.whole, uint64(value)), inBits
	case anyNumber:
		return formatNumber(value)
	case words:
		if value != math.Trunc(value) || value < 0 || value >= float64(len(f.words)) {
			return "", false
		}
		return f.words[int(value)], true
	case decimal:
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
