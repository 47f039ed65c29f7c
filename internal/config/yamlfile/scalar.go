package yamlfile

import (
	"math"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"time"
	"unicode"

	"gopkg.in/yaml.v3"

	"github.com/busloom/busloom/internal/suggest"
)

// scalar returns the node's source text, and whether there is one.
func (n Node) scalar() (string, bool) {
	switch {
	case !n.Present():
	case n.yaml.Kind != yaml.ScalarNode:
		n.Errorf("this needs a single value; if it is text with braces or brackets, quote it")
	case n.yaml.Value == "" || n.yaml.Style&yaml.TaggedStyle != 0 && !strings.HasPrefix(n.yaml.Tag, "!!"):
		n.Errorf("the value is empty; if you wrote one, %s", quoteIt)
	default:
		return n.yaml.Value, true
	}
	return "", false
}

// Text returns the node's text, or "".
func (n Node) Text() string {
	text, _ := n.scalar()
	return text
}

// Label returns a text that is shown in lists, and so has to be printable.
func (n Node) Label() string {
	text := n.Text()
	if strings.ContainsFunc(text, unicode.IsControl) {
		n.Errorf("%q has a control character; use printable ones", text)
	}
	return text
}

// Is reports whether the node is the given word, in any letter case.
func (n Node) Is(word string) bool {
	return n.Present() && n.yaml.Kind == yaml.ScalarNode && strings.EqualFold(strings.TrimSpace(n.yaml.Value), word)
}

// Texts returns the texts of a list, or of a single value.
func (n Node) Texts() (texts []string) {
	for _, item := range n.Items() {
		if text, ok := item.scalar(); ok {
			texts = append(texts, text)
		}
	}
	return texts
}

// Name returns the node's key, checked as a name that the user has chosen.
func (n Node) Name() string {
	if strings.TrimSpace(n.key) == "" || strings.ContainsFunc(n.key, unicode.IsControl) {
		Node{file: n.file, line: n.line, parent: n.parent}.Errorf("%q is not a name; use printable characters", n.key)
	}
	return n.key
}

// Parse converts the node's text, and reports the converter's error.
func Parse[T any](n Node, absent T, convert func(string) (T, error)) T {
	text, ok := n.scalar()
	if !ok {
		return absent
	}
	value, err := convert(strings.TrimSpace(text))
	if err != nil {
		n.Errorf("%v", err)
		return absent
	}
	return value
}

// Choice returns the one of choices that the node names, in any letter case.
func Choice[T ~string](n Node, absent T, choices ...T) T {
	text, ok := n.scalar()
	if !ok {
		return absent
	}
	if i := slices.IndexFunc(choices, func(c T) bool { return n.Is(string(c)) }); i >= 0 {
		return choices[i]
	}
	var names []string
	for _, c := range choices {
		names = append(names, string(c))
	}
	n.Errorf("%q is not a choice; %s", text, suggest.List("choices", names))
	return absent
}

// IsBool reports whether the node is one of the words that Bool reads.
func (n Node) IsBool() bool {
	return slices.ContainsFunc([]string{"true", "yes", "on", "false", "no", "off"}, n.Is)
}

// Bool reads true, yes or on, and false, no or off.
func (n Node) Bool(absent bool) bool {
	switch text, ok := n.scalar(); {
	case n.Is("true"), n.Is("yes"), n.Is("on"):
		return true
	case n.Is("false"), n.Is("no"), n.Is("off"):
		return false
	case ok:
		n.Errorf("%q is neither true nor false", text)
	}
	return absent
}

var (
	commaNumber   = regexp.MustCompile(`^[-+]?\d+,\s*\d`)
	hexNumber     = regexp.MustCompile(`^(-?)(?:0[xX]([[:xdigit:]]+)|(\d[[:xdigit:]]*)[hH])$`)
	decimalNumber = regexp.MustCompile(`^[-+]?(\d+\.?\d*|\.\d+)([eE][-+]?\d+)?$`)
)

// numeric returns the text of a number, unless it is written with a comma.
func (n Node) numeric() (string, bool) {
	text, ok := n.scalar()
	if text = strings.TrimSpace(text); commaNumber.MatchString(text) {
		n.decimalComma(text)
		return "", false
	}
	return text, ok
}

func (n Node) decimalComma(text string) {
	n.Errorf("%q has a comma; write numbers with a decimal point and no thousands separator", text)
}

// ParseInt reads a whole number, decimal, 0x10 or 10H. A leading zero is not octal.
func ParseInt(text string) (int64, bool) {
	base := 10
	if m := hexNumber.FindStringSubmatch(text); m != nil {
		text, base = m[1]+m[2]+m[3], 16
	}
	value, err := strconv.ParseInt(text, base, 64)
	return value, err == nil
}

// Int64 reads a whole number from low to high.
func (n Node) Int64(absent, low, high int64) int64 {
	text, ok := n.numeric()
	if !ok {
		return absent
	}
	value, ok := ParseInt(text)
	if !ok || value < low || value > high {
		n.Errorf("%q is not a whole number from %d to %d", text, low, high)
		return absent
	}
	return value
}

// Bits reads the contents of a word of that width: a whole number, which may be
// negative, or any pattern in hex.
func (n Node) Bits(width int) uint64 {
	if width < 64 {
		return uint64(n.Int64(0, -1<<(width-1), 1<<width-1)) & (1<<width - 1)
	}
	if text, ok := n.numeric(); ok {
		base := 10
		if m := hexNumber.FindStringSubmatch(text); m != nil {
			text, base = m[1]+m[2]+m[3], 16
		}
		if word, err := strconv.ParseUint(text, base, 64); err == nil {
			return word
		}
	}
	return uint64(n.Int64(0, math.MinInt64, math.MaxInt64))
}

// Int reads a whole number from low to high.
func (n Node) Int(absent, low, high int) int {
	return int(n.Int64(int64(absent), int64(low), int64(high)))
}

// Float reads a finite number.
func (n Node) Float(absent float64) float64 {
	text, ok := n.numeric()
	if !ok {
		return absent
	}
	if whole, ok := ParseInt(text); ok {
		return float64(whole)
	}
	value, err := strconv.ParseFloat(text, 64)
	if err != nil || math.IsInf(value, 0) || !decimalNumber.MatchString(text) {
		n.Errorf("%q is not a number", text)
		return absent
	}
	return value
}

// Scale reads a factor, which cannot be 0. An absent one is 1.
func (n Node) Scale() float64 {
	scale := n.Float(1)
	if scale == 0 {
		n.Errorf("a scale of 0 makes every value the same; remove it, or give the factor")
		return 1
	}
	return scale
}

// Duration reads a time with its unit, such as 150ms or 1.5 s, from low to high.
func (n Node) Duration(absent, low, high time.Duration) time.Duration {
	text, ok := n.numeric()
	if !ok {
		return absent
	}
	value, err := time.ParseDuration(strings.ToLower(strings.Join(strings.Fields(text), "")))
	switch {
	case err != nil && decimalNumber.MatchString(text):
		n.Errorf("%s has no unit; write %[1]sms or %[1]ss", text)
	case err != nil:
		n.Errorf("%q is not a duration; write a number and ms, s, m or h, as in 150ms", text)
	case value < low || value > high:
		n.Errorf("%s is out of range; give from %v to %v", text, low, high)
	default:
		return value
	}
	return absent
}

// CheckVersion checks the version key of a file's format.
func (n Node) CheckVersion() {
	if version := n.Int(1, 1, math.MaxInt32); version != 1 {
		n.Errorf("this Busloom reads format version 1, not %d; upgrade Busloom", version)
	}
}
