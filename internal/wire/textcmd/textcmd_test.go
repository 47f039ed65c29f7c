package textcmd

import (
	"math"
	"testing"

	"pgregory.net/rapid"

	"github.com/busloom/busloom/internal/testbed/property"
)

func TestFieldsAreSpeltAsInTheManuals(t *testing.T) {
	for _, c := range []struct {
		field string
		value float64
		want  string // empty if it does not fit
	}{
		{"+0000.0", -35.7, "-0035.7"},
		{"+0000.0", -0.04, "+0000.0"},
		{"+0000.0", 9999.95, ""},
		{"00.000", 15, "15.000"},
		{"00.000", -0.001, ""},
		{"+00.00", 2.675, "+02.68"},
		{"000", 7, "007"},
		{"decimal", 7.2111, "+7.2111"},
		{"decimal", -500, "-500.00"},
		{"hex8", 766, "000002FE"},
		{"hex1", 16, ""},
	} {
		f, _ := ParseField(c.field)
		if got, fits := f.Format(c.value); fits != (c.want != "") || fits && got != c.want {
			t.Errorf("%v as %s is %q (fits: %t), want %q", c.value, c.field, got, fits, c.want)
		}
	}
}

func TestDecimalFieldsComeBackWithinHalfAStep(t *testing.T) {
	property.Check(t, func(t *rapid.T) {
		picture := rapid.StringMatching(`\+?0{1,5}(\.0{1,4})?`).Draw(t, "field")
		f, _ := ParseField(picture)
		value := rapid.Float64Range(-2e5, 2e5).Draw(t, "value")
		step, limit := math.Pow10(-f.decimals), math.Pow10(f.whole)
		text, fits := f.Format(value)
		if !fits {
			if math.Abs(value) < limit-step && (f.signed || value >= 0) {
				t.Fatalf("%v does not fit %s", value, picture)
			}
			return
		}
		if got, n := f.scan(text, nil, false); n != len(picture) || math.Abs(got-value) > step/2*(1+1e-6) {
			t.Fatalf("%v as %s is %q, which reads as %v", value, picture, text, got)
		}
	})
}

func FuzzReply(f *testing.F) {
	f.Add(">{value}", "decimal", []byte(">+04.750+0021.6+888888"), uint8(3))
	f.Add(">{value}", "+0000.0", []byte(">+0199.7       "), uint8(2))
	f.Add("!{AA}{S:1}{value}{II:2}", "hex2", []byte("!0100200"), uint8(1))
	f.Add("!{AA}C{N}R{value:hex2}{...}", "", []byte("!01C0R04"), uint8(1))
	f.Add("@{AA}SDO{value}{DDDD}", "00.000", []byte("@01SDO03.000"), uint8(1))
	f.Fuzz(func(t *testing.T, template, field string, frame []byte, fields uint8) {
		parsed, err := Syntax{Field: field}.ParseReply(template)
		if err != nil {
			if parsed, err = (Syntax{Field: field}).ParseCommand(template); err != nil {
				return
			}
		}
		target := Target{Address: 1, Fields: int(fields), Faults: []string{"+888888", "       "}}
		content, ok := parsed.Match(frame, target)
		if _, hasValue := parsed.ValueField(); ok && hasValue && len(content.Values) != int(fields) {
			t.Errorf("%q gives %d values for %d channels", frame, len(content.Values), fields)
		}
		parsed.Fill(target, content)
	})
}
