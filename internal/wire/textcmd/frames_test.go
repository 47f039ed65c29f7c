package textcmd

import (
	"fmt"
	"strconv"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"github.com/busloom/busloom/internal/testbed/property"
)

// A sample is an instrument's reply, written without the package's help.
type sample struct {
	check    Check
	template string
	reply    func(number string) string
}

func sum(text string) (total byte) {
	for i := range len(text) {
		total += text[i]
	}
	return total
}

func xor(text string) (total byte) {
	for i := range len(text) {
		total ^= text[i]
	}
	return total
}

var samples = []sample{
	{"", "{value:number}\n", func(n string) string { return n + "\n" }},
	{"", "S {S:1} {value:number} g\r\n", func(n string) string { return "S S " + n + " g\r\n" }},
	{"", "@{A}ACK{value:number};FF", func(n string) string { return "@253ACK" + n + ";FF" }},
	{"", "{A} {number} {value:number} {*}\r", func(n string) string { return "253 +13.60 " + n + " Air MOV\r" }},
	{"", "OK\r\n{value:number}\r\n", func(n string) string { return "OK\r\n" + n + "\r\n" }},
	{SumHex, "*{A}{*}={value:number},{check}\r", func(n string) string { return fmt.Sprintf("*253RD=%s,%02X\r", n, sum("*253RD="+n+",")) }},
	{SumDec, "{value:number} {check}\r", func(n string) string { return fmt.Sprintf("%s %03d\r", n, sum(n+" ")) }},
	{XORHex, "${(}MWV,{value:number},{*}{)}*{check}\r\n", func(n string) string { return fmt.Sprintf("$MWV,%s,A*%02X\r\n", n, xor("MWV,"+n+",A")) }},
	{XORByte, "\x02{(}PV{value:number}\x03{check}", func(n string) string { return "\x02PV" + n + "\x03" + string([]byte{xor("PV" + n + "\x03")}) }},
}

var instrument = Target{TextAddress: "253", Fields: 1}

// A receiver takes frames off its input as a line does.
type receiver struct {
	exchange Exchange
	frames   Frames
	in       []byte
	values   []float64
}

func (r *receiver) hear(piece string, silent bool) {
	for r.in = append(r.in, piece...); len(r.in) > 0; {
		n, _ := r.frames.Next(r.in, silent)
		if n == 0 {
			return
		}
		if c, ok := r.exchange.Match(r.in[:n], instrument); ok {
			r.values = append(r.values, c.Values...)
		}
		r.in = r.in[n:]
	}
}

func drawReply(t *rapid.T, from []sample) (r *receiver, reply string, value float64) {
	s := rapid.SampledFrom(from).Draw(t, "instrument")
	number := rapid.StringMatching(` {0,3}[-+]?(\d{1,5}(\.\d{0,4})?|\.\d{1,3})([eE][-+]?\d{1,2})?`).Draw(t, "number")
	value, err := strconv.ParseFloat(strings.TrimSpace(number), 64)
	if err != nil {
		t.Fatal(err)
	}
	r = &receiver{}
	if r.exchange, err = (Syntax{Whole: true, Check: s.check}).ParseExchange("", []string{s.template}, nil, nil); err != nil {
		t.Fatal(err)
	}
	r.frames.Add("p", &r.exchange, instrument)
	return r, s.reply(number), value
}

func TestReplyGivesItsValueOnlyWhenItIsWhole(t *testing.T) {
	property.Check(t, func(t *rapid.T) {
		r, reply, want := drawReply(t, samples)
		for rest := reply; rest != ""; {
			if len(r.values) > 0 {
				t.Fatalf("%q gave %v before its last %d bytes", reply, r.values, len(rest))
			}
			n := rapid.IntRange(1, len(rest)).Draw(t, "piece")
			r.hear(rest[:n], rapid.Bool().Draw(t, "pause"))
			rest = rest[n:]
		}
		if len(r.values) != 1 || r.values[0] != want {
			t.Fatalf("%q gave %v", reply, r.values)
		}
	})
}

func TestCheckLetsNoChangedByteGiveAnotherValue(t *testing.T) {
	property.Check(t, func(t *rapid.T) {
		r, reply, want := drawReply(t, samples[5:])
		i := rapid.IntRange(0, len(reply)-1).Draw(t, "place")
		for b := range 256 {
			changed := reply[:i] + string([]byte{byte(b)}) + reply[i+1:]
			if c, ok := r.exchange.Match([]byte(changed), instrument); ok && c.Values[0] != want {
				t.Fatalf("%q gave %v", changed, c.Values)
			}
		}
	})
}

// A matcher that went back would try every way to share the commas among the skips.
func TestSkipsDoNotGoBack(t *testing.T) {
	template, err := Syntax{Whole: true}.ParseReply(strings.Repeat("{*},", 40) + "{value:number}\r")
	if err != nil {
		t.Fatal(err)
	}
	if m := template.match(strings.Repeat(",", 1_000_000)+"1\r", instrument); m.fits() || m.at != 40 {
		t.Errorf("the template went on to character %d", m.at)
	}
}

func FuzzFrames(f *testing.F) {
	for _, s := range samples {
		f.Add(s.template, string(s.check), "", []byte(s.reply("-1.5E3")), uint8(1))
	}
	f.Add("({value:bin8}{*}{check}\r", "sum-hex", " ", []byte("(00110000 11110000xx00\r"), uint8(2))
	f.Add("{value:ON|OFF}", "", ",", []byte("ON,OFF"), uint8(2))
	f.Fuzz(func(t *testing.T, template, check, separator string, in []byte, fields uint8) {
		e, err := Syntax{Whole: true, Check: Check(check), Separator: separator}.ParseExchange("", []string{template}, nil, nil)
		if err != nil {
			return
		}
		target := Target{TextAddress: "253", Fields: int(fields), Faults: []string{"9.9E37", "---"}}
		var frames Frames
		frames.Add("p", &e, target)
		n, _ := frames.Next(in, true)
		if end := frames.End(in, len(in)/2); n < 0 || n > len(in) || end > len(in) {
			t.Fatalf("%q has a frame of %d bytes and an end at %d", in, n, end)
		}
		c, ok := e.Match(in, target)
		if why, _, _ := frames.Misfit(in); ok == (why != "") {
			t.Errorf("%q fits: %t, and its misfit is %q", in, ok, why)
		}
		if _, hasValue := e.Replies[0].ValueField(); ok && (n != len(in) || hasValue && len(c.Values) != int(fields)) {
			t.Errorf("%q is a frame of %d bytes with %d values for %d channels", in, n, len(c.Values), fields)
		}
		if d, fits := e.Replies[0].Draft(target, c.Values); fits {
			d.Frame()
		}
	})
}
