package textcmd

import (
	"fmt"
	"strings"
)

// A Target says whom a template is about.
type Target struct {
	Address uint8
	Channel int
	Fields  int      // how many numbers {value} stands for
	Faults  []string // fields that mean "no reading"
	// FieldFaults, if set, has a list for each field, which replaces Faults.
	FieldFaults [][]string

	bits bool // {value} is a row of bits, not a number
}

func (t Target) faults(field int) []string {
	if field < len(t.FieldFaults) {
		return t.FieldFaults[field]
	}
	return t.Faults
}

// Content is what a frame carries beyond its fixed text.
type Content struct {
	Values   []float64 // NaN for a fault marker
	Captured []Capture
}

// A Capture is the text at a {NAME:width} placeholder.
type Capture struct{ Name, Text string }

// Get returns the text captured under name, or "".
func (c Content) Get(name string) string {
	for _, captured := range c.Captured {
		if captured.Name == name {
			return captured.Text
		}
	}
	return ""
}

// Match reads a frame, which has to fit the template from end to end.
func (t Template) Match(frame []byte, target Target) (c Content, ok bool) {
	in := string(frame)
	for i, p := range t.parts {
		switch p.kind {
		case rest:
			in = ""
		case value:
			for field := range target.Fields {
				v, n := p.field.scan(in, target.faults(field))
				if n == 0 {
					return Content{}, false
				}
				c.Values, in = append(c.Values, v), in[n:]
			}
			if !target.bits && i+1 < len(t.parts) && t.parts[i+1].cuts(p.field, in) {
				return Content{}, false
			}
		case capture:
			if len(in) < p.width || strings.ContainsFunc(in[:p.width], notAlphanumeric) {
				return Content{}, false
			}
			c.Captured, in = append(c.Captured, Capture{p.text, strings.ToUpper(in[:p.width])}), in[p.width:]
		default:
			want := p.fixed(target)
			if len(in) < len(want) || !strings.EqualFold(in[:len(want)], want) {
				return Content{}, false
			}
			in = in[len(want):]
		}
	}
	return c, in == ""
}

// cuts reports whether p, which follows a field, would take a piece of its number
// from the start of in. A field of fixed width ends where the template says what
// comes next; a free one only where the template spells out all that could be more.
func (p part) cuts(f Field, in string) bool {
	more := f.continuation(in)
	if p.kind == literal {
		return f.free && more > len(p.text)
	}
	return more > 0 && (f.free || p.kind == rest)
}

func notAlphanumeric(r rune) bool {
	return (r < '0' || r > '9') && (r|0x20 < 'a' || r|0x20 > 'z')
}

// Fill writes a frame, and reports whether every value fits its field. A
// capture that c lacks is written as zeros.
func (t Template) Fill(target Target, c Content) (frame []byte, ok bool) {
	for _, p := range t.parts {
		switch p.kind {
		case value:
			for _, v := range c.Values {
				text, fits := p.field.Format(v)
				if !fits {
					return nil, false
				}
				frame = append(frame, text...)
			}
		case capture:
			frame = fmt.Appendf(frame, "%0*s", p.width, c.Get(p.text))
		default:
			frame = append(frame, p.fixed(target)...)
		}
	}
	return frame, true
}

// WithWidths gives the command's captures the widths that they have in reply,
// which lets the command be matched.
func (t Template) WithWidths(reply Template) Template {
	parts := append([]part(nil), t.parts...)
	for i, p := range parts {
		for _, known := range reply.parts {
			if p.kind == capture && known.kind == capture && p.text == known.text {
				parts[i].width = known.width
			}
		}
	}
	return Template{parts}
}

func (p part) fixed(target Target) string {
	switch p.kind {
	case address:
		return fmt.Sprintf("%02X", target.Address)
	case channel:
		return fmt.Sprintf("%0*X", p.width, target.Channel)
	}
	return p.text
}
