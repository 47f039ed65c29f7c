// Package yamlfile reads YAML files as people save them, and gathers every
// mistake in them with its file and line. Scalars are read from their source
// text, so 010 is ten and 8E1 is not eighty.
package yamlfile

import (
	"cmp"
	"errors"
	"fmt"
	"regexp"
	"slices"
	"strings"
)

// maxListed keeps one slip in a generated file from burying the terminal.
const maxListed = 200

// A Report gathers the errors and warnings of the files read through it.
type Report struct {
	errors, warnings []note
	seen             map[note]bool
	failures         int

	Files []string // those that were read or sought, beside the first
}

type note struct {
	file string
	line int
	text string
	kind string // equal for warnings that are alike
}

func (r *Report) add(list *[]note, n note) {
	if r.seen == nil {
		r.seen = map[note]bool{}
	}
	if !r.seen[n] {
		r.seen[n], *list = true, append(*list, n)
	}
}

func (r *Report) errorf(file string, line int, format string, args ...any) {
	r.failures++
	r.add(&r.errors, note{file: file, line: line, text: fmt.Sprintf(format, args...)})
}

// Failures counts the errors so far, repeats included. Comparing two counts
// tells whether the reading in between went well.
func (r *Report) Failures() int { return r.failures }

// Err returns all errors as one, a line each in the order of the files, or nil.
func (r *Report) Err() error {
	if len(r.errors) == 0 {
		return nil
	}
	return errors.New(strings.Join(list(r.errors), "\n"))
}

// Warnings returns the warnings in the order of the files. Of three or more that
// are alike, it gives the first with a count.
func (r *Report) Warnings() []string {
	slices.SortStableFunc(r.warnings, byPlace)
	alike := map[[2]string][]int{} // their lines, by file and kind
	for _, n := range r.warnings {
		alike[[2]string{n.file, n.kind}] = append(alike[[2]string{n.file, n.kind}], n.line)
	}
	var shown []note
	for _, n := range r.warnings {
		switch lines := alike[[2]string{n.file, n.kind}]; {
		case lines == nil:
			continue
		case len(lines) > 2:
			n.text += fmt.Sprintf(" (and %d more like it, up to line %d)", len(lines)-1, lines[len(lines)-1])
			delete(alike, [2]string{n.file, n.kind})
		}
		shown = append(shown, n)
	}
	return list(shown)
}

// particular matches the words of a warning that name a point or give a number.
var particular = regexp.MustCompile(`\S*(\d|\S\.\S)\S*`)

func kindOf(warning string) string { return particular.ReplaceAllString(warning, "") }

func byPlace(a, b note) int { return cmp.Or(cmp.Compare(a.file, b.file), a.line-b.line) }

func list(notes []note) (lines []string) {
	slices.SortStableFunc(notes, byPlace)
	for i, n := range notes {
		if i == maxListed {
			return append(lines, fmt.Sprintf("%s: and %d more", n.file, len(notes)-i))
		}
		lines = append(lines, fmt.Sprintf("%s:%d: %s", n.file, n.line, n.text))
	}
	return lines
}
