package importer

import (
	"errors"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/busloom/busloom/cmd/busloom/internal/sheet"
)

// A section is a header and the rows under it. A list that was copied from a
// manual has one for each table or page.
type section struct {
	header  sheet.Row
	rows    []sheet.Row
	columns map[role][]int // the best first
	caption string         // the lone cell above the header
	text    bool           // separators decide where a cell ends
	refused map[int]error  // by line: rows that are known not to convert
}

// hasHeader is the least rating of rows that have a header.
const hasHeader = 1 << 20

// rate says how much rows look like a register list.
func (o Options) rate(rows []sheet.Row) (rating int) {
	if isModpoll(rows) {
		return hasHeader
	}
	for i, row := range rows {
		if o.isHeader(row) && slices.ContainsFunc(rows[i+1:min(i+20, len(rows))], hasAddress) {
			return hasHeader + len(row.Filled())
		}
		rating += len(row.Cells)
	}
	return min(rating, hasHeader-1)
}

func hasAddress(row sheet.Row) bool { return slices.ContainsFunc(row.Cells, isAddress) }

// isHeader reports whether a row names an address column and another, and has no address itself.
func (o Options) isHeader(row sheet.Row) bool {
	if hasAddress(row) {
		return false
	}
	address, others := false, false
	for _, cell := range row.Cells {
		r, _ := roleOf(cell)
		if i := slices.IndexFunc(o.Columns, func(c Column) bool { return c.name != "" && sameHeading(c.name, cell) }); i >= 0 {
			if r = o.Columns[i].role; r == addressRole {
				return true
			}
		}
		if !address && (r == addressRole || r == offsetRole) {
			address = true
		} else if r != "" {
			others = true
		}
	}
	return address && others
}

func sameHeading(a, b string) bool {
	return strings.EqualFold(a, b) || fold(a) != "" && fold(a) == fold(b)
}

// sections splits a sheet at its headers.
func (im *importer) sections(s sheet.Sheet) (sections []*section, err error) {
	if isModpoll(s.Rows) {
		sections = []*section{modpollSection(s.Rows)}
		return sections, im.findColumns(sections[0])
	}
	current := &section{}
	sections = append(sections, current)
	for i, row := range s.Rows {
		switch {
		case i > 0 && s.Rows[i-1].Line == current.header.Line && continuesHeader(current.header, row):
			current.header = joinHeaders(current.header, row)
		case !im.isHeader(row):
			current.rows = append(current.rows, row)
		case isOwnList(row):
			return nil, errors.New("this is the output of busloom check, which lists the gateway's own map and not a device's registers; import the list from the device's maker")
		default:
			current = &section{header: row, text: s.Name == ""}
			if i > 0 && len(s.Rows[i-1].Filled()) == 1 {
				current.caption = s.Rows[i-1].Filled()[0]
			}
			sections = append(sections, current)
		}
	}

	first := 1 + slices.IndexFunc(sections[1:], func(s *section) bool { return slices.ContainsFunc(s.rows, hasAddress) })
	numbered := func(c Column) bool { _, err := strconv.Atoi(c.name); return c.role == addressRole && err == nil }
	switch {
	case len(s.Rows) == 0:
		return nil, errors.New("the list is empty")
	case first == 0 && len(sections) > 1:
		return nil, fmt.Errorf("no row under the header on line %d has an address", sections[1].header.Line)
	case first == 0 && !slices.ContainsFunc(im.Columns, numbered):
		widest := slices.MaxFunc(s.Rows[:min(len(s.Rows), 20)], func(a, b sheet.Row) int { return len(a.Filled()) - len(b.Filled()) })
		return nil, fmt.Errorf("no header with an address column was found (line %d has %.200q); name the columns by heading or number, as in --column address=Register --column name=1",
			widest.Line, strings.Join(widest.Filled(), ", "))
	case first > 0 && sections[first].header.Line != s.Rows[0].Line:
		im.note("The header is on line %d. What is above it was taken for a title.", sections[first].header.Line)
	}
	for _, section := range sections[first:] {
		if err := im.findColumns(section); err != nil {
			return nil, err
		}
	}
	return sections[first:], nil
}

func isOwnList(header sheet.Row) bool {
	lacks := func(name string) bool { return !slices.Contains(header.Cells, name) }
	return !slices.ContainsFunc([]string{"unit_id", "at", "reference", "source"}, lacks)
}

// continuesHeader reports whether a row is the second line of a header.
func continuesHeader(header, row sheet.Row) bool {
	known := func(cell string) bool { r, _ := roleOf(cell); return r != "" }
	return row.Line == header.Line+1 && !hasAddress(row) && len(row.Filled()) > 1 && slices.ContainsFunc(row.Cells, known)
}

// joinHeaders puts the lower line first, since it says more about its column.
func joinHeaders(upper, lower sheet.Row) sheet.Row {
	joined := sheet.Row{Line: upper.Line}
	for i := range max(len(upper.Cells), len(lower.Cells)) {
		text := upper.Cell(i)
		if lower.Cell(i) != text {
			text = strings.TrimSpace(lower.Cell(i) + "\n" + text)
		}
		joined.Cells = append(joined.Cells, text)
	}
	return joined
}
