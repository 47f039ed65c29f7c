package yamlfile

import (
	"fmt"
	"regexp"
	"slices"
	"strings"

	"gopkg.in/yaml.v3"
)

// A Node is a value in a file, or the place where one is absent. Its methods
// report what is wrong with it and return a harmless stand-in, so that reading
// goes on and finds every mistake.
type Node struct {
	yaml   *yaml.Node // nil if absent
	file   *file
	line   int
	parent string // path of the enclosing mapping
	key    string
}

// Present reports whether the file has the node.
func (n Node) Present() bool { return n.yaml != nil }

// IsList reports whether the node is a list.
func (n Node) IsList() bool { return n.Present() && n.yaml.Kind == yaml.SequenceNode }

// IsMapping reports whether the node has keys and values.
func (n Node) IsMapping() bool { return n.Present() && n.yaml.Kind == yaml.MappingNode }

// Absent returns the node's place, with nothing in it.
func (n Node) Absent() Node {
	n.yaml = nil
	return n
}

// Line is the node's line, or that of the mapping that lacks it.
func (n Node) Line() int { return n.line }

// Key is the name under which the node stands.
func (n Node) Key() string { return n.key }

func (n Node) path() string {
	if n.parent == "" || n.key == "" {
		return n.parent + n.key
	}
	return n.parent + "." + n.key
}

func (n Node) note(format string, args []any) string {
	text := fmt.Sprintf(format, args...)
	if path := n.path(); path != "" {
		text = path + ": " + text
	}
	return text
}

// Errorf reports an error at the node.
func (n Node) Errorf(format string, args ...any) { n.file.errorf(n.line, "%s", n.note(format, args)) }

// Warnf reports a warning at the node.
func (n Node) Warnf(format string, args ...any) {
	r := n.file.report
	r.add(&r.warnings, note{n.file.name, n.line, "warning: " + n.note(format, args), kindOf(fmt.Sprintf(format, args...))})
}

// At returns the node with the line of another, for a message about a part of it.
func (n Node) At(other Node) Node {
	n.line = other.line
	return n
}

// Items returns a list's items. A single value counts as a list of one.
func (n Node) Items() (items []Node) {
	switch {
	case !n.Present():
		return nil
	case !n.IsList():
		return []Node{n}
	}
	for _, item := range n.yaml.Content {
		n.yaml, n.line = item, item.Line
		items = append(items, n)
	}
	return items
}

// Blank reports whether the node is absent, or a key with nothing after it.
func (n Node) Blank() bool { return !n.Present() || isEmpty(n.yaml) }

// Entries returns a mapping's values, whose keys the user has chosen.
func (n Node) Entries() (entries []Node) {
	switch {
	case n.Blank():
		return nil
	case n.yaml.Kind == yaml.SequenceNode:
		n.Errorf("this needs keys and values, not a list; remove the dashes")
		return nil
	case n.yaml.Kind != yaml.MappingNode && strings.Contains(n.yaml.Value, "："):
		n.At(Node{line: n.yaml.Line}).Errorf(fullWidthColon)
		return nil
	case n.yaml.Kind != yaml.MappingNode:
		n.Errorf("this needs keys and values, as in key: value, not %.60q", n.yaml.Value)
		return nil
	}
	path := n.path()
	entries = make([]Node, 0, len(n.yaml.Content)/2)
	for pair := range slices.Chunk(n.yaml.Content, 2) {
		entries = append(entries, Node{yaml: pair[1], file: n.file, line: pair[0].Line, parent: path, key: pair[0].Value})
	}
	return entries
}

// Fields is a mapping whose keys are ours.
type Fields struct {
	Node
	entries []Node
	garbled bool // a mistake in it may explain a missing key
}

var startsWithDigit = regexp.MustCompile(`^\d`)

// Fields reads a mapping that may have the given keys, in any letter case. Keys
// that start with "x-" are the user's, to hold anchors.
func (n Node) Fields(keys ...string) Fields {
	before := n.file.report.failures
	f := Fields{Node: n}
	all := n.Entries()
	for i, e := range all {
		typed, here := e.key, n.At(e)
		e.key = strings.ToLower(typed)
		switch {
		case f.Get(e.key).Present():
			here.Errorf("%q is already set on line %d; remove one of the two", typed, f.Get(e.key).line)
		case slices.Contains(keys, e.key):
			f.entries = append(f.entries, e)
		case strings.HasPrefix(e.key, "x-"):
		case strings.Contains(typed, "："):
			here.Errorf(fullWidthColon)
		case i > 0 && e.Blank() && startsWithDigit.MatchString(typed):
			all[i-1].decimalComma(all[i-1].yaml.Value + "," + typed)
			f.entries = slices.DeleteFunc(f.entries, func(half Node) bool { return half.yaml == all[i-1].yaml })
		case e.Blank() && strings.Contains(typed, ":"):
			here.Errorf("%q needs a space after its colon", typed)
		default:
			here.Errorf("unknown key %q; %s", typed, cureForKey(typed, keys))
		}
	}
	f.garbled = n.file.report.failures > before
	return f
}

// Get returns the value of a key, which may be absent.
func (f Fields) Get(key string) Node {
	for _, e := range f.entries {
		if e.key == key {
			return e
		}
	}
	return Node{file: f.file, line: f.line, parent: f.parent, key: f.key}
}

// Need is Get for a key that has to be there. The example shows its use.
func (f Fields) Need(key, example string) Node {
	n := f.Get(key)
	if !n.Present() && !f.garbled {
		f.Errorf("%s is missing; add it, as in %[1]s: %s", key, example)
	}
	return n
}

// Over returns the fields with those of f taking the place of those of base.
func (f Fields) Over(base Fields) Fields {
	base.entries = append(slices.Clip(f.entries), base.entries...)
	base.garbled = base.garbled || f.garbled
	return base
}

// With returns the fields with one more key, as if it were written at another node.
func (f Fields) With(key, text string, at Node) Fields {
	at.key, at.yaml = key, &yaml.Node{Kind: yaml.ScalarNode, Value: text}
	f.entries = append(slices.Clip(f.entries), at)
	return f
}
