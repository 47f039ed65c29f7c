package importer

import (
	"bytes"
	"cmp"
	"fmt"
	"slices"
	"strconv"
	"strings"
	"unicode"
	"unicode/utf8"

	"github.com/busloom/busloom/internal/config/profile"
)

// Longer texts are cut, in characters.
const (
	maxName = 60
	maxText = 300
)

// writeProfile gives each row a line, in the list's order: a point, or a comment.
func writeProfile(entries []*entry) []byte {
	var out bytes.Buffer
	out.WriteString("# Made by busloom import. Compare a few readings with the device's own display.\nprotocols: [rtu, ascii]\n\npoints:\n")
	taken := map[string]int{}
	for _, e := range entries {
		switch {
		case e.left != nil:
			fmt.Fprintf(&out, "  # line %d is left out, since %s: %s\n", e.row.Line, oneLine(e.left.Error()), oneLine(strings.Join(e.row.Filled(), " | ")))
		case !e.joined:
			name := unique(e.name(), taken)
			fmt.Fprintf(&out, "  %s: { %s }\n", key(name), strings.Join(e.keys(name), ", "))
		}
	}
	return out.Bytes()
}

func (e *entry) keys(name string) []string {
	keys := []string{"at: " + e.At.String(), "type: " + string(e.Type)}
	add := func(needed bool, format string, value any) {
		if needed {
			keys = append(keys, fmt.Sprintf(format, value))
		}
	}
	remarks := e.remarks
	if len(e.labels) > 0 && len(remarks) == 0 && fold(e.labels[0]) != fold(name) {
		remarks = e.labels[:1]
	}
	add(e.count > 1, "count: %d", e.count)
	add(e.Order != "", "order: %s", e.Order)
	add(e.Mask != 0, "mask: 0x%04X", e.Mask)
	add(e.scale != 1, "scale: %s", number(e.scale))
	add(e.offset != 0, "offset: %s", number(e.offset))
	add(e.unit != "", "unit: %q", oneLine(e.unit))
	add(e.ReadOnly && e.At.Table.Writable(), "read_only: %t", true)
	add(len(remarks) > 0, "doc: %q", oneLine(strings.Join(remarks, "; ")))
	add(len(e.inferred) > 0, "inferred: %q", strings.Join(e.inferred, "; "))
	return keys
}

// number keeps 15 digits, as a spreadsheet does.
func number(x float64) string {
	x, _ = strconv.ParseFloat(strconv.FormatFloat(x, 'g', 15, 64), 64)
	return strconv.FormatFloat(x, 'f', -1, 64)
}

// oneLine makes a text fit into a comment or a quoted value.
func oneLine(text string) string {
	return cut(strings.ReplaceAll(strings.Join(strings.Fields(text), " "), string(utf8.RuneError), "?"), maxText)
}

func cut(text string, length int) string { return fmt.Sprintf("%.*s", length, text) }

// name joins the words of the best label, in any script, with underscores.
func (e *entry) name() (name string) {
	for _, label := range e.labels {
		words := strings.FieldsFunc(label, func(r rune) bool { return !unicode.In(r, unicode.Letter, unicode.Number, unicode.Mark) })
		name = cmp.Or(name, strings.TrimSuffix(cut(strings.Join(words, "_"), maxName), "_"))
	}
	if profile.IsReserved(name) {
		name += "_value"
	}
	return cmp.Or(name, fmt.Sprintf("%s_%d", e.At.Table, e.At.Index))
}

// unique numbers a name that has been given before, in any letter case.
func unique(name string, taken map[string]int) string {
	folded := func(s string) string { return strings.ToLower(strings.ToUpper(s)) }
	base, result := folded(name), name
	for taken[folded(result)] > 0 {
		taken[base]++
		result = fmt.Sprintf("%s_%d", name, taken[base])
	}
	taken[folded(result)]++
	return result
}

// key quotes a name that YAML would take for something else than text.
func key(name string) string {
	if name[0] <= '9' || slices.Contains([]string{"true", "false", "yes", "no", "on", "off", "y", "n", "null"}, strings.ToLower(name)) {
		return strconv.Quote(name)
	}
	return name
}
