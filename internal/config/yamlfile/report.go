// Package yamlfile reads YAML files as people save them, and gathers every
// mistake in them with its file and line. Scalars are read from their source
// text, so 010 is ten and 8E1 is not eighty.
package yamlfile

import (
	"cmp"
	"errors"
	"fmt"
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
}

type note struct {
	file string
	line int
	text string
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
	r.add(&r.errors, note{file, line, fmt.Sprintf(format, args...)})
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

// Warnings returns the warnings in the order of the files.
func (r *Report) Warnings() []string { return list(r.warnings) }

func list(notes []note) (lines []string) {
	slices.SortStableFunc(notes, func(a, b note) int { return cmp.Or(cmp.Compare(a.file, b.file), a.line-b.line) })
	for i, n := range notes {
		if i == maxListed {
			return append(lines, fmt.Sprintf("%s: and %d more", n.file, len(notes)-i))
		}
		lines = append(lines, fmt.Sprintf("%s:%d: %s", n.file, n.line, n.text))
	}
	return lines
}
