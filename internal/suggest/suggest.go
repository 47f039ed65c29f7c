// Package suggest words the cure for a misspelt name.
package suggest

import (
	"fmt"
	"strings"
)

// maxListed keeps a message readable in a plant with hundreds of names.
const maxListed = 40

// Name returns `did you mean "x"?` if one of names is close to wrong, and
// otherwise lists them as "the <plural> are …".
func Name(wrong, plural string, names []string) string {
	if near := closest(wrong, names); near != "" {
		return fmt.Sprintf("did you mean %q?", near)
	}
	return List(plural, names)
}

// List returns "the <plural> are a, b, c".
func List(plural string, names []string) string {
	switch {
	case len(names) == 0:
		return "there are no " + plural
	case len(names) > maxListed:
		return fmt.Sprintf("the %s are %s and %d more", plural, strings.Join(names[:maxListed], ", "), len(names)-maxListed)
	}
	return fmt.Sprintf("the %s are %s", plural, strings.Join(names, ", "))
}

func closest(wrong string, names []string) (best string) {
	typed := []rune(strings.ToLower(wrong))
	limit := min(2, len(typed)/3)
	for _, name := range names {
		known := []rune(strings.ToLower(name))
		if max(len(known)-len(typed), len(typed)-len(known)) > limit {
			continue
		}
		if d := distance(typed, known); d <= limit {
			best, limit = name, d-1
		}
	}
	return best
}

// distance counts the insertions, deletions, substitutions and swaps of
// neighbours that turn a into b.
func distance(a, b []rune) int {
	before, above, row := make([]int, len(b)+1), make([]int, len(b)+1), make([]int, len(b)+1)
	for j := range row {
		row[j] = j
	}
	for i := range a {
		before, above, row = above, row, before
		row[0] = i + 1
		for j := range b {
			substitute := above[j]
			if a[i] != b[j] {
				substitute++
			}
			row[j+1] = min(substitute, above[j+1]+1, row[j]+1)
			if i > 0 && j > 0 && a[i] == b[j-1] && a[i-1] == b[j] {
				row[j+1] = min(row[j+1], before[j-1]+1)
			}
		}
	}
	return row[len(b)]
}
