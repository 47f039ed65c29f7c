package textcmd

import (
	"errors"
	"fmt"
	"regexp"
	"slices"
	"strings"
)

// moreOfANumber matches fixed text that a number before it could run on into.
var moreOfANumber = regexp.MustCompile(`^([\d.]|[eE][-+]?(\d|$))`)

// checkBoundary makes sure that a frame shows where the i-th part ends.
func (t Template) checkBoundary(i int) error {
	p, j := t.parts[i], t.after(i)
	// ZLG and ADAM templates may have anything behind a decimal field; see part.cuts.
	free := p.field.style == anyNumber || p.field.style == decimal && t.Whole
	switch {
	case !free && p.kind != skip:
		return nil
	case j == len(t.parts) && t.Whole:
		return fmt.Errorf(`has no end: nothing shows where %s stops; add what ends the frame, such as \r`, p.source)
	case p.kind == value && moreOfANumber.MatchString(t.Separator):
		return fmt.Errorf("could be read in two ways: the separator %q could be more of a number; use a field of fixed width", t.Separator)
	case j == len(t.parts):
		return nil
	case p.kind == skip:
		if t.parts[j].kind == check && t.after(j) < len(t.parts) {
			j = t.after(j)
		}
		if !t.parts[j].isFixed() {
			return fmt.Errorf("could be read in two ways: nothing shows where {*} stops and %s starts; put the fixed text between them", t.parts[j].source)
		}
	case t.parts[j].mayContinueNumber():
		next := t.parts[j].source
		if t.parts[j].kind == literal {
			next = fmt.Sprintf("%q", t.parts[j].text)
		}
		return fmt.Errorf(`could be read in two ways: %s could be more of the number %s; put the fixed text between them, or use a field of fixed width such as {value:+000.00}`, next, p.source)
	}
	return nil
}

// isColumn reports whether nothing but spaces parts the i-th part from another number.
func (t Template) isColumn(i int) bool {
	blank := func(text string) bool { return text != "" && strings.TrimSpace(text) == "" }
	if t.parts[i].kind == value && blank(t.Separator) {
		return true
	}
	return i+2 < len(t.parts) && blank(t.parts[i+1].text) && (t.parts[i+2].kind == number || t.parts[i+2].kind == value)
}

func (p part) mayContinueNumber() bool {
	switch {
	case p.kind == literal:
		return moreOfANumber.MatchString(p.text)
	case p.kind == skip, p.kind == rest, p.field.signed:
		return false
	case p.field.style == words:
		return slices.ContainsFunc(p.field.words, moreOfANumber.MatchString)
	}
	return true
}

// checkMarks makes sure that {(}, {)} and {check} come in this order, once at most.
func (t Template) checkMarks() error {
	var order string
	for _, p := range t.parts {
		if p.isMark() || p.kind == check {
			order += p.source
		}
	}
	if !slices.Contains([]string{"", "{check}", "{(}{check}", "{)}{check}", "{(}{)}{check}"}, order) {
		return errors.New("{(} and {)} enclose what one {check} behind them covers; write them in that order, once each")
	}
	return nil
}

// A frameEnd is what the frames of a template end with. Its text is empty if they
// end with a field.
type frameEnd struct {
	text    string
	trailer int // characters of a check behind the text
}

// findEnd takes the last fixed text from its last control characters on, as in
// "\r\n", or else from its last punctuation on, as in ";FF".
func (t Template) findEnd() (e frameEnd) {
	for _, p := range slices.Backward(t.parts) {
		switch {
		case p.isMark():
		case p.kind == check && e.text == "":
			e.trailer = p.width
		case p.kind == literal:
			e.text = p.text + e.text
		default:
			return e.shortened()
		}
	}
	return e.shortened()
}

func (e frameEnd) shortened() frameEnd {
	start := strings.LastIndexFunc(e.text, isControl)
	for start > 0 && isControl(rune(e.text[start-1])) {
		start--
	}
	if start < 0 {
		start = strings.LastIndexFunc(e.text, notAlphanumeric)
	}
	e.text = e.text[max(start, 0):]
	return e
}

// find returns where the first frame of in ends that does so at from or later, or 0.
func (e frameEnd) find(in string, from int) int {
	size := len(e.text) + e.trailer
	start := max(from-size, 0)
	if i := strings.Index(in[start:], e.text); e.text != "" && i >= 0 && start+i+size <= len(in) {
		return start + i + size
	}
	return 0
}

func isControl(r rune) bool { return r < ' ' && r != '\t' }

func notAlphanumeric(r rune) bool {
	return (r < '0' || r > '9') && (r|0x20 < 'a' || r|0x20 > 'z')
}
