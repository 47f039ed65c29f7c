package textcmd

import (
	"slices"
	"strconv"
	"strings"
)

// A Draft is a reply in the making, for a simulated module. Each point's template
// knows only its own part of a reply, so their drafts are merged.
type Draft struct {
	tokens   []token
	template Template // the one whose check the reply gets
	target   Target
}

// A token is one character, which is open if text is empty; a number, likewise; or
// a skip.
type token struct {
	kind kind // literal, value for a character of one, number or skip
	text string
}

// Draft starts a reply with the given values, and reports whether they fit their field.
func (t Template) Draft(target Target, values []float64) (d Draft, ok bool) {
	d = Draft{template: t, target: target}
	spell := func(k kind, text string) {
		for i := range len(text) {
			d.tokens = append(d.tokens, token{k, text[i : i+1]})
		}
	}
	for _, p := range t.parts {
		switch p.kind {
		case value:
			for i, v := range values {
				if i > 0 {
					spell(literal, t.Separator)
				}
				switch text, fits := p.field.Format(v); {
				case !fits:
					return d, false
				case p.field.style != anyNumber:
					spell(value, text)
				case i > 0 && t.Separator == "" && v >= 0:
					d.tokens = append(d.tokens, token{number, "+" + text})
				default:
					d.tokens = append(d.tokens, token{number, text})
				}
			}
		case number:
			d.tokens = append(d.tokens, token{kind: number})
		case skip, rest:
			d.tokens = append(d.tokens, token{kind: skip})
		case capture, check:
			d.tokens = append(d.tokens, make([]token, p.width)...)
		default:
			spell(literal, p.fixed(target))
		}
	}
	return d, true
}

// Merge makes d a reply that also fits other, and reports whether there is one.
func (d *Draft) Merge(other Draft) bool {
	m := merger{failed: map[[2]int]bool{}}
	if !m.merge(d.tokens, other.tokens) {
		return false
	}
	slices.Reverse(m.merged)
	if d.tokens = m.merged; !d.template.has(check) {
		d.template, d.target = other.template, other.target
	}
	return true
}

// Frame writes the reply, with zeros for what is still open.
func (d *Draft) Frame() (frame []byte) {
	for _, t := range d.tokens {
		if frame = append(frame, t.text...); t.text == "" && t.kind != skip {
			frame = append(frame, '0')
		}
	}
	m := d.template.match(string(frame), d.target)
	copy(frame[m.checkAt:], m.trueCheck)
	return frame
}

type merger struct {
	merged []token         // from the last to the first
	failed map[[2]int]bool // by the lengths of what was left
}

func (m *merger) merge(a, b []token) bool {
	left := [2]int{len(a), len(b)}
	if left == [2]int{} {
		return true
	}
	if m.failed[left] {
		return false
	}
	// try takes i tokens of a and j of b, which make out.
	try := func(i, j int, out ...token) bool {
		if !m.merge(a[i:], b[j:]) {
			return false
		}
		for _, t := range slices.Backward(out) {
			m.merged = append(m.merged, t)
		}
		return true
	}
	var ok bool
	switch skipA, skipB := len(a) > 0 && a[0].kind == skip, len(b) > 0 && b[0].kind == skip; {
	case skipA && skipB:
		ok = try(1, 1, a[0]) || try(0, 1, a[0]) || try(1, 0, a[0])
	case skipA:
		ok = try(1, 0) || len(b) > 0 && try(0, 1, b[0])
	case skipB:
		ok = try(0, 1) || len(a) > 0 && try(1, 0, a[0])
	case len(a) == 0 || len(b) == 0:
	case a[0].kind == number && b[0].kind != number:
		n := digitsIn(b)
		ok = n > 0 && try(1, n, b[:n]...)
	case b[0].kind == number && a[0].kind != number:
		n := digitsIn(a)
		ok = n > 0 && try(n, 1, a[:n]...)
	default:
		t, agree := overlay(a[0], b[0])
		ok = agree && try(1, 1, t)
	}
	m.failed[left] = !ok
	return ok
}

// digitsIn counts the tokens at the start that spell a number.
func digitsIn(tokens []token) int {
	var text strings.Builder
	for _, t := range tokens {
		if t.kind == number || t.kind == skip {
			break
		}
		text.WriteByte((t.text + "0")[0])
	}
	_, n := scanNumber(text.String(), true)
	return n
}

// overlay merges two characters or two numbers. Points may each have some bits of a digit.
func overlay(a, b token) (t token, agree bool) {
	x, errA := strconv.ParseUint(a.text, 16, 4)
	y, errB := strconv.ParseUint(b.text, 16, 4)
	switch {
	case a.text == "":
		return b, true
	case a.kind == value && b.kind == value && errA == nil && errB == nil:
		return token{value, "0123456789ABCDEF"[x|y:][:1]}, true
	case a.kind == value && b.kind == literal && b.text != "":
		return b, a.text == b.text || errA == nil && errB == nil
	}
	return a, b.text == "" || a.text == b.text || a.kind != literal || b.kind == value && errA == nil && errB == nil
}
