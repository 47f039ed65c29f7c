// Package table lines text up in columns for a terminal. Unlike text/tabwriter
// it knows that a Chinese character takes two cells.
package table

import (
	"bufio"
	"io"
	"strings"
	"unicode"

	"golang.org/x/text/width"
)

// A Table is rows of cells under a heading.
type Table struct {
	Heading []string
	Rows    [][]string
}

// New returns a table with no rows. Without a heading it prints none.
func New(heading ...string) *Table { return &Table{Heading: heading} }

// Add appends a row.
func (t *Table) Add(cells ...string) { t.Rows = append(t.Rows, cells) }

// Print prints the tables that have rows, with an empty line between them.
func Print(w io.Writer, tables ...*Table) error {
	out := bufio.NewWriter(w)
	separator := ""
	for _, t := range tables {
		if len(t.Rows) > 0 {
			_, _ = out.WriteString(separator + t.String()) // Flush reports the error
			separator = "\n"
		}
	}
	return out.Flush()
}

func (t *Table) String() string {
	rows := t.Rows
	if len(t.Heading) > 0 {
		rows = append([][]string{t.Heading}, rows...)
	}
	var widths []int
	for _, row := range rows {
		for i, cell := range row {
			if i == len(widths) {
				widths = append(widths, 0)
			}
			widths[i] = max(widths[i], cells(cell))
		}
	}
	var text strings.Builder
	for _, row := range rows {
		line := ""
		for i, cell := range row {
			line += cell + strings.Repeat(" ", 2+widths[i]-cells(cell))
		}
		text.WriteString(strings.TrimRight(line, " ") + "\n")
	}
	return text.String()
}

func cells(s string) (n int) {
	for _, r := range s {
		switch kind := width.LookupRune(r).Kind(); {
		case kind == width.EastAsianWide, kind == width.EastAsianFullwidth:
			n += 2
		case !unicode.Is(unicode.Mn, r):
			n++
		}
	}
	return n
}
