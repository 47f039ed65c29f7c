// Package textcmd fills in and matches the commands and replies of ZLG and ADAM
// modules, written as in their manuals with placeholders in braces:
//
//	{AA}          the module's address, two hex digits
//	{N}, {NN}     the channel, one or two hex digits
//	{value}       the point's value or values; {value:hex2} names the field
//	{NAME:4}      four other letters or digits of a reply; {NAME} sends them back
//	{...}         the rest of a reply, unless it is more of the number before it
package textcmd

import (
	"errors"
	"fmt"
	"regexp"
	"slices"
	"strconv"
	"strings"
)

type kind int

const (
	literal kind = iota
	address
	channel
	value
	capture
	rest
)

type part struct {
	kind  kind
	text  string // a literal, or the name of a capture
	width int    // of an address, channel or capture
	field Field
}

// A Template is a command or a reply with placeholders.
type Template struct{ parts []part }

// Delimiters are the characters that can start a command.
const Delimiters = "$#%@&~"

// maxLength is far above any module's commands, and below what a line takes.
const maxLength = 100

var captureSyntax = regexp.MustCompile(`^([A-Za-z_]\w*)(?::([1-9]\d?))?$`)

// ParseCommand reads the template of a command. Field spells a plain {value}.
func ParseCommand(s, field string) (Template, error) {
	t, err := parse(s, field)
	switch {
	case err != nil:
		return t, err
	case !strings.ContainsAny(s[:1], Delimiters):
		return t, fmt.Errorf("the command %q must start with one of $ # %% @ & ~", s)
	case !strings.HasPrefix(s[1:], "{AA}") && !strings.HasPrefix(s[1:], "**"):
		return t, fmt.Errorf("the command %q needs {AA}, the address, after its %s", s, s[:1])
	case t.has(rest):
		return t, fmt.Errorf("the command %q has {...}, which only a reply can have", s)
	}
	if f, ok := t.Field(); ok && f.free {
		return t, fmt.Errorf(`the command %q must say how many digits to send, as in {value:+00.000}`, s)
	}
	return t, nil
}

// ParseReply reads the template of a reply. Field spells a plain {value}.
func ParseReply(s, field string) (Template, error) {
	t, err := parse(s, field)
	switch {
	case err != nil:
		return t, err
	case s[0] != '>' && s[0] != '!':
		return t, fmt.Errorf("the reply %q must start with ! or >", s)
	case strings.ContainsAny(s[1:], ">!?"):
		return t, fmt.Errorf("the reply %q has >, ! or ? inside it, where they would start another frame", s)
	case strings.HasPrefix(s, "!AA"):
		return t, fmt.Errorf("the reply %q needs {AA} in place of AA", s)
	}
	for i, p := range t.parts {
		if p.kind == capture && p.width == 0 {
			return t, fmt.Errorf("the reply %q must give the width of {%s}, as in {%[2]s:2}; the other placeholders are {AA}, {N} and {value}", s, p.text)
		}
		if p.kind == rest && i < len(t.parts)-1 {
			return t, fmt.Errorf("the reply %q goes on after {...}, which takes all the rest", s)
		}
	}
	return t, nil
}

func parse(s, field string) (t Template, err error) {
	switch {
	case s == "":
		return t, errors.New("the text is empty; quote it, since YAML gives # ! > & a meaning of their own")
	case len(s) > maxLength, strings.ContainsFunc(s, func(r rune) bool { return r < ' ' || r > '~' }):
		return t, fmt.Errorf("%q must be at most %d plain ASCII characters, without checksum and CR", s, maxLength)
	}
	for remaining := s; remaining != ""; {
		before, after, opened := strings.Cut(remaining, "{")
		inner, after, closed := strings.Cut(after, "}")
		if opened != closed || strings.Contains(before, "}") {
			return t, fmt.Errorf("the braces of %q do not pair up", s)
		}
		if before != "" {
			t.parts = append(t.parts, part{text: before})
		}
		if opened {
			p, err := parsePlaceholder(inner, field)
			if err == nil && p.kind == value && t.has(value) {
				err = errors.New("{value} stands twice; one stands for all channels")
			}
			if err != nil {
				return t, fmt.Errorf("in %q, %w", s, err)
			}
			t.parts = append(t.parts, p)
		}
		remaining = after
	}
	return t, nil
}

func parsePlaceholder(inner, field string) (part, error) {
	switch name, own, hasOwn := strings.Cut(inner, ":"); {
	case inner == "AA":
		return part{kind: address, width: 2}, nil
	case inner == "N", inner == "NN":
		return part{kind: channel, width: len(inner)}, nil
	case inner == "...":
		return part{kind: rest}, nil
	case name == "value":
		if hasOwn {
			field = own
		}
		if field == "" {
			return part{}, errors.New("{value} needs the point's field, such as field: decimal or field: hex2")
		}
		f, err := ParseField(field)
		return part{kind: value, field: f}, err
	}
	m := captureSyntax.FindStringSubmatch(inner)
	if m == nil {
		return part{}, fmt.Errorf("{%s} is not a placeholder; there are {AA}, {N}, {value}, {NAME:width} and {...}", inner)
	}
	width, _ := strconv.Atoi(m[2])
	return part{kind: capture, text: m[1], width: width}, nil
}

func (t Template) find(k kind) (part, bool) {
	if i := slices.IndexFunc(t.parts, func(p part) bool { return p.kind == k }); i >= 0 {
		return t.parts[i], true
	}
	return part{}, false
}

func (t Template) has(k kind) bool {
	_, ok := t.find(k)
	return ok
}

// Addressed reports whether the template names one module, unlike "#**".
func (t Template) Addressed() bool { return t.has(address) }

// Channels is how many channels the template can name, and 0 if it names none.
func (t Template) Channels() int {
	if p, ok := t.find(channel); ok {
		return 1 << (4 * p.width)
	}
	return 0
}

// Field returns the field of the template's {value}, if it has one.
func (t Template) Field() (Field, bool) {
	p, ok := t.find(value)
	return p.field, ok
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
