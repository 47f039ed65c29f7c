// Package sheet reads a CSV, TSV or XLSX file, as people save it, into rows of text.
package sheet

import (
	"bytes"
	"errors"
	"fmt"
	"slices"
	"strings"
	"unicode"

	"golang.org/x/text/unicode/norm"

	"github.com/busloom/busloom/internal/bounded"
)

// Limits, all far above any register list.
const (
	maxSize     = 16 << 20
	maxUnpacked = 64 << 20
	maxRows     = 100_000
	maxColumns  = 256
)

var (
	errTooLong = errors.New("the list has more than 100,000 rows; save the registers of one device in a file of their own")
	errTooWide = fmt.Errorf("the list has more than %d columns; give each register a row", maxColumns)
)

// A Sheet is a text file, or one sheet of a workbook. It has no empty rows.
type Sheet struct {
	Name     string // empty for a text file
	Hidden   bool
	Encoding string // the code page that was taken for a text that is not Unicode
	Rows     []Row
}

// A Row has cells without padding, in which a line break is "\n".
type Row struct {
	Line  int
	Cells []string
}

// Cell returns the cell in a column, or "" if the row has none there.
func (r Row) Cell(column int) string {
	if column < 0 || column >= len(r.Cells) {
		return ""
	}
	return r.Cells[column]
}

// Filled returns the cells that are not empty.
func (r Row) Filled() []string {
	return slices.DeleteFunc(slices.Clone(r.Cells), func(cell string) bool { return cell == "" })
}

// Options say how to read a text file.
type Options struct {
	Encoding string // empty to find it
	// Rate says how much sense the first rows make. The best separator is taken.
	Rate func([]Row) int
}

// Read reads a file. Its contents say what kind it is, whatever its name.
func Read(path string, o Options) ([]Sheet, error) {
	data, err := bounded.ReadFile(path, maxSize, "CSV, TSV or XLSX")
	if err != nil {
		return nil, err
	}
	sheets, err := Parse(data, o)
	if err != nil {
		return nil, fmt.Errorf("%s: %w", path, err)
	}
	return sheets, nil
}

// Parse is Read for a file's contents.
func Parse(data []byte, o Options) ([]Sheet, error) {
	switch starts := func(s string) bool { return bytes.HasPrefix(data, []byte(s)) }; {
	case len(data) > maxSize:
		return nil, fmt.Errorf("the file is larger than %d MiB; save the register list in a file of its own", maxSize>>20)
	case starts("PK\x03\x04"):
		return readWorkbook(data)
	case starts("\xD0\xCF\x11\xE0"):
		return nil, errors.New("this is an old XLS workbook, or one with a password; save it as XLSX without a password, or as CSV")
	case starts("%PDF"):
		return nil, errors.New("this is a PDF; copy its table into a spreadsheet, and save that as XLSX or CSV")
	}
	text, codePage, err := decode(data, o.Encoding)
	if err != nil {
		return nil, err
	}
	rows, err := readText(text, o.Rate)
	return []Sheet{{Encoding: codePage, Rows: rows}}, err
}

// appendRow cleans the cells, and adds them unless all are empty.
func appendRow(rows []Row, line int, cells []string) ([]Row, error) {
	last := -1
	for i := range cells {
		if cells[i] = clean(cells[i]); cells[i] != "" {
			last = i
		}
	}
	switch {
	case last < 0:
		return rows, nil
	case last >= maxColumns:
		return rows, errTooWide
	case len(rows) > maxRows: // one more is the header
		return rows, errTooLong
	}
	return append(rows, Row{line, slices.Clone(cells[:min(len(cells), maxColumns)])}), nil
}

// clean removes what cannot be seen, and the marks that keep a spreadsheet from
// taking a text for a number or a formula.
func clean(cell string) string {
	cell = strings.TrimSpace(strings.Map(func(r rune) rune {
		switch {
		case r == '\n', ' ' <= r && r <= '~':
			return r
		case unicode.IsSpace(r):
			return ' '
		case !unicode.IsGraphic(r):
			return -1
		}
		return r
	}, cell))
	if len(cell) > 2 && strings.HasPrefix(cell, `="`) && strings.Index(cell[2:], `"`) == len(cell)-3 {
		cell = cell[2 : len(cell)-1]
	}
	if len(cell) > 1 && cell[0] == '\'' && strings.ContainsAny(cell[1:2], "0123456789=+-@") {
		cell = cell[1:]
	}
	return norm.NFC.String(cell)
}
