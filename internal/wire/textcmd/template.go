// Package textcmd fills in and matches the commands and replies of modules that
// speak text, written as in their manuals with placeholders in braces:
//
//	{A}           the address as the config writes it
//	{AA}          the address in two hex digits
//	{N}, {NN}     the channel, one or two hex digits
//	{value}       the point's value or values; {value:hex2} names the field
//	{NAME:4}      four other characters of a reply; {NAME} sends them back
//	{number}      another number of a reply
//	{*}           whatever a reply has up to the next fixed text
//	{...}         the rest of a reply, unless it is more of the number before it
//	{check}       the check value of all before it, or of what {(} and {)} enclose
//
// Matching never goes back, so it takes time linear in the frame's length.
package textcmd

import "slices"

type kind int

const (
	literal kind = iota
	address
	textAddress
	channel
	value
	capture
	number
	skip
	rest
	check
	checkFrom
	checkTo
)

type part struct {
	kind   kind
	text   string // a literal, or the name of a capture
	width  int    // of an address, channel, capture or check
	field  Field  // of a value or a number
	source string // a placeholder as it is written
}

// isFixed reports whether the part's text is known before a frame is seen.
func (p part) isFixed() bool { return p.kind <= channel || p.isMark() }

func (p part) isMark() bool { return p.kind == checkFrom || p.kind == checkTo }

// A Template is a command or a reply with placeholders. The zero Template is the
// command of a read that only listens.
type Template struct {
	Syntax
	source string
	parts  []part
	end    frameEnd // of a whole reply
}

func (t Template) String() string { return t.source }

func (t Template) index(k kind) int {
	return slices.IndexFunc(t.parts, func(p part) bool { return p.kind == k })
}

func (t Template) has(k kind) bool { return t.index(k) >= 0 }

// after returns the index of the first part behind the i-th that takes up
// characters, or the number of parts.
func (t Template) after(i int) int {
	for i++; i < len(t.parts) && t.parts[i].isMark(); {
		i++
	}
	return i
}

// Addressed reports whether the template names one module, unlike "#**".
func (t Template) Addressed() bool { return t.has(address) || t.has(textAddress) }

// HexAddress reports whether the template has {AA}, which takes a number.
func (t Template) HexAddress() bool { return t.has(address) }

// ToAll reports whether the command has ** in place of an address.
func (t Template) ToAll() bool {
	return !t.Addressed() && len(t.source) >= 3 && t.source[1:3] == "**"
}

// Channels is how many channels the template can name, and 0 if it names none.
func (t Template) Channels() int {
	if i := t.index(channel); i >= 0 {
		return 1 << (4 * t.parts[i].width)
	}
	return 0
}

// ValueField returns the field of the template's {value}, if it has one.
func (t Template) ValueField() (Field, bool) {
	if i := t.index(value); i >= 0 {
		return t.parts[i].field, true
	}
	return Field{}, false
}

// Captures lists the names of the template's other placeholders.
func (t Template) Captures() (names []string) {
	for _, p := range t.parts {
		if p.kind == capture {
			names = append(names, p.text)
		}
	}
	return names
}

// WithWidths gives the command's captures the widths that they have in reply,
// which lets the command be matched.
func (t Template) WithWidths(reply Template) Template {
	t.parts = slices.Clone(t.parts)
	for i, p := range t.parts {
		for _, known := range reply.parts {
			if p.kind == capture && known.kind == capture && p.text == known.text {
				t.parts[i].width = known.width
			}
		}
	}
	return t
}

// spelled counts the characters that the template spells out.
func (t Template) spelled(target Target) (n int) {
	for _, p := range t.parts {
		if p.isFixed() {
			n += len(p.fixed(target))
		}
	}
	return n
}
