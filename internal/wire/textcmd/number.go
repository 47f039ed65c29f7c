package textcmd

import (
	"math"
	"strconv"
	"strings"
)

// maxSent bounds a number in a command, which has no exponent.
const maxSent = 40

// scanNumber reads the whole of a number in any usual spelling: padding, sign,
// digits, point and exponent. Scales put padding behind the sign too, which tight
// rules out. The length is 0 if in starts with no number, or with a broken one.
func scanNumber(in string, tight bool) (value float64, n int) {
	take := func(set string, most int) int {
		start := n
		for n < len(in) && n-start < most && strings.IndexByte(set, in[n]) >= 0 {
			n++
		}
		return n - start
	}
	const digits, all = "0123456789", math.MaxInt
	take(" \t", all)
	negative := take("+-", 1) == 1 && in[n-1] == '-'
	if !tight {
		take(" ", all)
	}
	start := n
	take(digits, all)
	take(".", 1)
	take(digits, all)
	if mantissa := n; take("eE", 1) == 1 && take("+-", 1)+take(digits, all) == 0 {
		n = mantissa // a word that starts with E
	}
	value, err := strconv.ParseFloat(in[start:n], 64)
	if err != nil || startsNumber(in[n:]) {
		return 0, 0
	}
	if negative && value != 0 {
		value = -value
	}
	return value, n
}

// scanNumberOrMarker is scanNumber with NaN for a fault marker. A marker that is a
// number stands for every spelling of it, unless it is a way to write 0.
func scanNumberOrMarker(in string, markers []string, tight bool) (value float64, n int) {
	value, n = scanNumber(in, tight)
	for _, marker := range markers {
		if same, size := scanNumber(marker, tight); n > 0 && size == len(marker) && same == value && same != 0 {
			return math.NaN(), n
		}
		for _, rest := range []string{in, strings.TrimLeft(in, " ")} {
			if size := len(in) - len(rest) + len(marker); size >= n && strings.HasPrefix(rest, marker) {
				value, n = math.NaN(), size
			}
		}
	}
	return value, n
}

// formatNumber spells the shortest decimal, without what undoing a scale leaves
// in the last digits of a float64.
func formatNumber(value float64) (string, bool) {
	value, _ = strconv.ParseFloat(strconv.FormatFloat(value, 'g', maxDigits, 64), 64)
	if value == 0 {
		return "0", true
	}
	text := strconv.FormatFloat(value, 'f', -1, 64)
	return text, len(text) <= maxSent && math.Abs(value) <= math.MaxFloat64
}
