package importer

import (
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/busloom/busloom/cmd/busloom/internal/sheet"
	"github.com/busloom/busloom/internal/suggest"
)

// column returns the best column of a role, or -1.
func (s *section) column(r role) int {
	if len(s.columns[r]) == 0 {
		return -1
	}
	return s.columns[r][0]
}

func (s *section) cell(row sheet.Row, r role) string { return row.Cell(s.column(r)) }

// heading returns the folded heading of a role's column.
func (s *section) heading(r role) string { return fold(s.cell(s.header, r)) }

// sample returns the first cells of a column that are filled, in the rows that have an address.
func (s *section) sample(column int) (cells []string) {
	for _, row := range s.rows {
		if len(cells) < 100 && row.Cell(column) != "" && hasAddress(row) {
			cells = append(cells, row.Cell(column))
		}
	}
	return cells
}

func most(cells []string, fits func(string) bool) bool {
	return 2*len(slices.DeleteFunc(slices.Clone(cells), fits)) < len(cells)
}

// findColumns gives the columns their roles: by the user's word, by their
// headings, and by their contents where makers use one heading for several things.
func (im *importer) findColumns(s *section) error {
	s.columns = map[role][]int{}
	given, taken := map[role]bool{}, map[int]bool{}
	for _, c := range im.Columns {
		i := slices.IndexFunc(s.header.Cells, func(cell string) bool { return sameHeading(c.name, cell) })
		if number, err := strconv.Atoi(c.name); i < 0 && err == nil {
			i = number - 1
		}
		if given[c.role] = true; c.name == "" {
			continue
		}
		if i < 0 {
			return fmt.Errorf("the header on line %d has no column %q; %s", s.header.Line, c.name, suggest.Name(c.name, "columns", s.header.Filled()))
		}
		s.columns[c.role], taken[i] = append(s.columns[c.role], i), true
	}
	ranks := make([]int, len(s.header.Cells))
	for i, text := range s.header.Cells {
		named, rank := roleOf(text)
		r := byContents(named, rank, s.sample(i))
		if ranks[i] = rank; r != named {
			ranks[i] = byPart + 1
		}
		if r != "" && !given[r] && !taken[i] {
			s.columns[r] = append(s.columns[r], i)
		}
	}
	for r, columns := range s.columns {
		if !given[r] {
			slices.SortStableFunc(columns, func(a, b int) int { return ranks[a] - ranks[b] })
		}
	}
	if offset := s.column(offsetRole); offset >= 0 && !given[offsetRole] && (s.column(addressRole) < 0 || s.countsAlong(offset)) {
		s.columns[addressRole], s.columns[offsetRole] = append(s.columns[addressRole], offset), s.columns[offsetRole][1:]
	}
	im.noteUnused(s)
	return nil
}

// byContents corrects the role that a column has by its heading.
func byContents(r role, rank int, cells []string) role {
	vague := r == "" || r == addressRole || r == typeRole || r == tableRole
	switch {
	case len(cells) == 0:
		return ""
	case r == addressRole && most(cells, isAddress):
	case vague && slices.ContainsFunc(cells, fixedPoint.MatchString):
		return decimalsRole
	case r == sizeRole && most(cells, func(cell string) bool { return !leadingNumber.MatchString(plain(cell)) && !isBlank(cell) }):
		return nameRole // as under "Quantity"
	case vague && most(cells, func(cell string) bool { _, ok := tableNamed(cell); return ok }):
		return tableRole
	case vague && most(cells, func(cell string) bool { return !isAddress(cell) && parseType(cell).known() }) && r != "":
		return typeRole
	case vague && most(cells, func(cell string) bool { return isAccessWord(cell) && cell != "W" }): // or watts
		return accessRole
	case r == "" && most(cells, func(cell string) bool { return len(cell) > 1 && parseType(cell).known() }):
		return typeRole
	case r == addressRole && !slices.ContainsFunc(cells, isAddress) && !most(cells, bareHex.MatchString):
		return nameRole // as under "Register"
	case r == nameRole && rank == byPart && 2*len(slices.Compact(slices.Sorted(slices.Values(cells)))) < len(cells):
		return "" // the name of a group
	}
	return r
}

// countsAlong reports whether a column keeps its distance from the addresses, and so is one more of them.
func (s *section) countsAlong(column int) bool {
	rows, alike, last := 0, 0, 0
	for _, row := range s.rows {
		a, okA := parseAddress(s.cell(row, addressRole), false)
		b, okB := parseAddress(row.Cell(column), false)
		if !okA || !okB {
			continue
		}
		if rows++; a.number-b.number == last || b.number == a.number%10000-1 {
			alike++
		}
		last = a.number - b.number
	}
	return alike > 0 && 2*alike >= rows
}

// noteUnused names the columns that play no part, since one may hold a scale.
func (im *importer) noteUnused(s *section) {
	used := map[int]bool{}
	for r, columns := range s.columns {
		for i, column := range columns {
			used[column] = i == 0 || slices.Contains([]role{nameRole, docRole, addressRole, scaleRole, multiplierRole, divisorRole}, r)
		}
	}
	var unused []string
	for i, text := range s.header.Cells {
		if !used[i] && len(s.sample(i)) > 0 {
			if text == "" {
				text = strconv.Itoa(i + 1)
			}
			unused = append(unused, fmt.Sprintf("%.40q", text))
		}
	}
	if len(unused) > 0 {
		im.note("Columns not used: %s. If one has a scale or a type, name it, as in --column scale=NAME.", strings.Join(unused, ", "))
	}
}
