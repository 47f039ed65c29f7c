package textcmd

import (
	"errors"
	"fmt"
	"regexp"
	"strconv"
	"strings"
)

// A Syntax says how the templates of one point are read.
type Syntax struct {
	// Whole templates are whole frames, in which letter case matters. The others
	// are those of ZLG and ADAM, without checksum and CR.
	Whole     bool
	Field     string // spells a plain {value}
	Separator string // stands between the channels of one {value}
	Check     Check
}

// Delimiters are the characters that can start a ZLG or ADAM command.
const Delimiters = "$#%@&~"

// The longest templates are far above any module's, and below what a line takes.
const maxLength, maxWholeLength = 100, 240

var (
	captureSyntax = regexp.MustCompile(`^([A-Za-z_]\w*)(?::([1-9]\d?))?$`)
	rawEscape     = regexp.MustCompile(`\\(r|n|x[[:xdigit:]]{2})`)
)

// ParseCommand reads the template of a command.
func (y Syntax) ParseCommand(s string) (Template, error) {
	t, err := y.parse(s, false)
	switch {
	case err != nil:
		return t, err
	case y.Whole:
	case !strings.ContainsAny(s[:1], Delimiters):
		return t, fmt.Errorf("the command %q must start with one of $ # %% @ & ~", s)
	case !strings.HasPrefix(s[1:], "{AA}") && !strings.HasPrefix(s[1:], "**"):
		return t, fmt.Errorf("the command %q needs {AA}, the address, after its %s", s, s[:1])
	}
	for _, p := range t.parts {
		switch {
		case p.kind == rest, p.kind == skip, p.kind == number:
			return t, fmt.Errorf("the command %q has %s, which only a reply can have", s, p.source)
		case p.field.style == decimal:
			return t, fmt.Errorf(`the command %q must say how many digits to send, as in {value:+00.000}`, s)
		}
	}
	return t, nil
}

// ParseReply reads the template of a reply.
func (y Syntax) ParseReply(s string) (Template, error) {
	t, err := y.parse(s, true)
	switch {
	case err != nil:
		return t, err
	case y.Whole:
	case s[0] != '>' && s[0] != '!':
		return t, fmt.Errorf("the reply %q must start with ! or >", s)
	case strings.ContainsAny(s[1:], ">!?"):
		return t, fmt.Errorf("the reply %q has >, ! or ? inside it, where they would start another frame", s)
	case strings.HasPrefix(s, "!AA"):
		return t, fmt.Errorf("the reply %q needs {AA} in place of AA", s)
	}
	for i, p := range t.parts {
		switch {
		case p.kind == capture && p.width == 0:
			return t, fmt.Errorf("the reply %q must give the width of {%s}, as in {%[2]s:2}; the placeholders are %s", s, p.text, y.placeholders())
		case p.kind == rest && y.Whole:
			return t, fmt.Errorf(`the reply %q has {...}, which has no end; write {*} and then what ends the frame, as in "{*}\r"`, s)
		case p.kind == rest && i < len(t.parts)-1:
			return t, fmt.Errorf("the reply %q goes on after {...}, which takes all the rest", s)
		}
		if err := t.checkBoundary(i); err != nil {
			return t, fmt.Errorf("the reply %q %w", s, err)
		}
		t.parts[i].field.tight = t.isColumn(i)
	}
	if y.Whole {
		t.end = t.findEnd()
	}
	return t, nil
}

func (y Syntax) placeholders() string {
	if y.Whole {
		return "{A}, {AA}, {N}, {value}, {number}, {*}, {NAME:width} and {check}"
	}
	return "{AA}, {N}, {value}, {number}, {*}, {NAME:width} and {...}"
}

func (y Syntax) parse(s string, reply bool) (t Template, err error) {
	t = Template{Syntax: y, source: s}
	text, ok := toBytes(s)
	t.Separator, _ = toBytes(y.Separator)
	switch {
	case s == "":
		return t, errors.New("the text is empty; quote it, since YAML gives # ! > & a meaning of their own")
	case !y.Whole && (len(s) > maxLength || strings.ContainsFunc(s, func(r rune) bool { return r < ' ' || r > '~' })):
		return t, fmt.Errorf("%q must be at most %d plain ASCII characters, without checksum and CR", s, maxLength)
	case !ok || len(text) > maxWholeLength:
		return t, fmt.Errorf(`%q must be at most %d characters of one byte each; write other bytes as in "\xB0"`, s, maxWholeLength)
	case y.Whole && rawEscape.MatchString(s):
		return t, fmt.Errorf("'%s' has %s as plain characters; put the template in double quotes, where YAML reads escapes", s, rawEscape.FindString(s))
	}
	for text != "" {
		var p part
		inner, after, closed := strings.Cut(text[1:], "}")
		switch {
		case y.Whole && (strings.HasPrefix(text, "{{") || strings.HasPrefix(text, "}}")):
			p.text, text = text[:1], text[2:]
		case text[0] == '}', text[0] == '{' && !closed:
			return t, fmt.Errorf("the braces of %q do not pair up", s)
		case text[0] != '{':
			p.text, text = text[:1], text[1:]
		default:
			if p, err = y.parsePlaceholder(inner, reply); err == nil && p.kind == value && t.has(value) {
				err = errors.New("{value} stands twice; one stands for all channels")
			}
			if err != nil {
				return t, fmt.Errorf("in %q, %w", s, err)
			}
			p.source, text = "{"+inner+"}", after
		}
		if last := len(t.parts) - 1; p.kind == literal && last >= 0 && t.parts[last].kind == literal {
			t.parts[last].text += p.text
		} else {
			t.parts = append(t.parts, p)
		}
	}
	if err := t.checkMarks(); err != nil {
		return t, fmt.Errorf("in %q, %w", s, err)
	}
	return t, nil
}

// toBytes makes each character one byte: YAML reads "\xB0" as the character U+00B0.
func toBytes(s string) (string, bool) {
	var out []byte
	for _, r := range s {
		if r > 0xFF {
			return s, false
		}
		out = append(out, byte(r))
	}
	return string(out), true
}

var wholeOnly = map[string]kind{"A": textAddress, "check": check, "(": checkFrom, ")": checkTo}

func (y Syntax) parsePlaceholder(inner string, reply bool) (part, error) {
	// In a ZLG or ADAM command, {A}, {number} and {check} send back a capture of that name.
	switch name, own, hasOwn := strings.Cut(inner, ":"); {
	case inner == "AA":
		return part{kind: address, width: 2}, nil
	case inner == "N", inner == "NN":
		return part{kind: channel, width: len(inner)}, nil
	case inner == "...":
		return part{kind: rest}, nil
	case inner == "*":
		return part{kind: skip}, nil
	case inner == "number" && (y.Whole || reply):
		return part{kind: number, field: Field{style: anyNumber}}, nil
	case inner == "check" && y.Whole && y.Check.width() == 0:
		return part{}, errors.New("{check} needs the profile's check; add check: sum-hex, sum-dec, xor-hex or xor-byte")
	case inner == "check" && y.Whole:
		return part{kind: check, width: y.Check.width()}, nil
	case wholeOnly[inner] != literal && y.Whole:
		return part{kind: wholeOnly[inner]}, nil
	case name == "value":
		if !hasOwn {
			own = y.Field
		}
		if own == "" {
			return part{}, errors.New("{value} needs the point's field, such as field: decimal or field: hex2")
		}
		f, err := ParseField(own)
		return part{kind: value, field: f}, err
	}
	m := captureSyntax.FindStringSubmatch(inner)
	if m == nil {
		return part{}, fmt.Errorf("{%s} is not a placeholder; there are %s", inner, y.placeholders())
	}
	width, _ := strconv.Atoi(m[2])
	return part{kind: capture, text: m[1], width: width}, nil
}

// Unescape reads a frame as it is typed on a command line, with \r, \n, \t, \\
// and \x02 for the bytes that a keyboard lacks.
func Unescape(typed string) (frame []byte, err error) {
	for rest := typed; rest != ""; {
		if rest[0] != '\\' {
			frame, rest = append(frame, rest[0]), rest[1:]
			continue
		}
		r, _, tail, err := strconv.UnquoteChar(rest, '"')
		if err != nil || r > 0xFF {
			return nil, fmt.Errorf(`%.4s is not an escape; there are \r, \n, \t, \\ and \x with two hex digits`, rest)
		}
		frame, rest = append(frame, byte(r)), tail
	}
	return frame, nil
}
