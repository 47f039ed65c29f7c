package textcmd

import (
	"fmt"
	"strings"
)

// A Target says whom a template is about.
type Target struct {
	Address     uint8
	TextAddress string
	Channel     int
	Fields      int      // how many numbers {value} stands for
	Packed      bool     // {value} is a row of bits, not a number
	Faults      []string // fields that mean "no reading"
	// FieldFaults, if set, has a list for each field, which replaces Faults.
	FieldFaults [][]string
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
	Fault    bool // the whole frame means "no reading"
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
	m := t.match(string(frame), target)
	if !m.fits() {
		return Content{}, false
	}
	return m.Content, true
}

// A match is a template's way through some input.
type match struct {
	Content
	template *Template
	target   Target
	in       string
	at       int // how far the input fits

	expected string // what should have come there; empty if the template is through
	short    bool   // more input might still make it fit

	covered   coverage
	checkAt   int
	trueCheck string // set if the input has another at checkAt
}

// fits reports whether all of the input is an intact frame of the template.
func (m *match) fits() bool { return m.through() && m.trueCheck == "" }

func (m *match) through() bool { return m.expected == "" && m.at == len(m.in) }

// match follows the template from the start of in, for as long as that fits.
func (t Template) match(in string, target Target) *match {
	m := &match{template: &t, target: target, in: in}
	for i, p := range t.parts {
		m.covered.note(p, m.at)
		switch p.kind {
		case rest:
			m.at = len(in)
		case value:
			m.values(i)
		case number:
			m.field(p.field, nil)
		case capture:
			m.capture(p)
		case skip:
			m.skip(i)
		case check:
			m.check(p.width)
		default:
			m.text(p.fixed(target))
		}
		if m.expected != "" {
			// What a number leaves may be the start of its exponent.
			m.short = m.short || i > 0 && t.parts[i-1].field.style != picture && !m.ended()
			break
		}
	}
	return m
}

// ended reports whether the frame ends within the input that is left.
func (m *match) ended() bool {
	left := m.in[m.at:]
	return strings.ContainsFunc(left, isControl) || m.template.end.find(left, 0) > 0
}

func (m *match) fail(expected string) { m.expected, m.short = expected, !m.ended() }

func (m *match) text(want string) {
	for ; want != ""; want, m.at = want[1:], m.at+1 {
		if !hasPrefix(m.in[m.at:], want[:1], m.template.Whole) {
			m.expected, m.short = fmt.Sprintf("%q", want), m.at == len(m.in)
			return
		}
	}
}

func (m *match) field(f Field, faults []string) float64 {
	v, n := f.scan(m.in[m.at:], faults, m.template.Whole)
	if m.at += n; n == 0 {
		m.fail(f.String())
	}
	return v
}

// values reads the fields of the i-th part, a {value}.
func (m *match) values(i int) {
	t, f := m.template, m.template.parts[i].field
	for field := 0; field < m.target.Fields && m.expected == ""; field++ {
		if field > 0 {
			m.text(t.Separator)
		}
		if m.expected == "" {
			m.Values = append(m.Values, m.field(f, m.target.faults(field)))
		}
	}
	next := part{kind: rest} // a whole frame that ends with the field
	if j := t.after(i); j < len(t.parts) {
		next = t.parts[j]
	}
	if m.expected == "" && !m.target.Packed && next.cuts(f, m.in[m.at:]) {
		m.fail("the end of the number")
	}
}

// cuts reports whether p, which follows a field, would take a piece of its number
// from the start of in. A field of fixed width ends where the template says what
// comes next; a free one only where the template spells out all that could be more.
func (p part) cuts(f Field, in string) bool {
	more, free := f.continuation(in), f.style == decimal
	if p.kind == literal {
		return free && more > len(p.text)
	}
	return more > 0 && (free || p.kind == rest || p.kind == skip || p.kind == number && in[0] != '+' && in[0] != '-')
}

func (m *match) capture(p part) {
	text, foreign := m.in[m.at:min(m.at+p.width, len(m.in))], isControl
	if !m.template.Whole {
		text, foreign = strings.Map(upperASCII, text), notAlphanumeric
	}
	if len(text) != p.width || strings.ContainsFunc(text, foreign) {
		m.fail(fmt.Sprintf("%d characters for {%s}", p.width, p.text))
		return
	}
	m.Captured, m.at = append(m.Captured, Capture{p.text, text}), m.at+p.width
}

func upperASCII(r rune) rune {
	if 'a' <= r && r <= 'z' {
		return r - 'a' + 'A'
	}
	return r
}

// skip goes to the first place where the fixed text behind the i-th part stands,
// but never into another frame.
func (m *match) skip(i int) {
	t, left := m.template, m.in[m.at:]
	j, gap, anchor := t.after(i), 0, ""
	if j < len(t.parts) && t.parts[j].kind == check {
		j, gap = j+1, t.parts[j].width
	}
	for ; j < len(t.parts) && t.parts[j].isFixed(); j++ {
		anchor += t.parts[j].fixed(m.target)
	}
	if anchor == "" { // the end of a ZLG or ADAM reply
		m.at = len(m.in)
		return
	}
	for n := range len(left) {
		if n+gap <= len(left) && hasPrefix(left[n+gap:], anchor, t.Whole) {
			m.at += n
			return
		}
		if t.endsLine(left[n:]) {
			m.at += n
			m.expected, m.short = fmt.Sprintf("%q", anchor), strings.HasPrefix(anchor, left[n:]) || left[n:] == "\r"
			return
		}
	}
	m.at, m.expected, m.short = len(m.in), fmt.Sprintf("%q", anchor), true
}

// endsLine reports whether in starts with the end of a frame. The CR of CR LF may
// be skipped where the template ends with LF only.
func (t Template) endsLine(in string) bool {
	if t.end.text == "\n" && strings.HasPrefix(in, "\r\n") {
		return false
	}
	return in[0] == '\r' || in[0] == '\n' || t.end.text != "" && strings.HasPrefix(in, t.end.text)
}

// check notes a wrong check and goes on, so that the frame's end is still found.
func (m *match) check(width int) {
	c := m.template.Check
	if m.at+width > len(m.in) {
		m.expected, m.short = "the check", true
		return
	}
	if want := c.of([]byte(m.in[m.covered.from:m.covered.to])); !hasPrefix(m.in[m.at:], want, c == XORByte) {
		m.checkAt, m.trueCheck = m.at, want
	}
	m.at += width
}
