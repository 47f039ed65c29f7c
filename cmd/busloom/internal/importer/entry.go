package importer

import (
	"cmp"
	"errors"
	"fmt"
	"regexp"
	"slices"
	"strings"

	"github.com/busloom/busloom/cmd/busloom/internal/sheet"
	"github.com/busloom/busloom/mapping"
)

// An entry is a row on its way to a point.
type entry struct {
	mapping.Point // without its name and channels
	row           sheet.Row
	left          error // why it is not converted
	joined        bool  // it has become a part of its neighbour

	labels            []string // its names and descriptions, the best first
	remarks, inferred []string
	count             int
	scale, offset     float64
	unit              string
	untyped           bool
	unplaced          bool // a byte, of which the list does not say which
}

func (e *entry) isPoint() bool { return e.left == nil && !e.joined }

// end is the address after the entry's last.
func (e *entry) end() int { return int(e.At.Index) + e.count*e.Type.Registers() }

// A reader reads the rows of one section.
type reader struct {
	*importer
	*section
	addresses []addressColumn
	mark      decimalMark
	sizeUnit  int
	table     *mapping.Table // that the last caption names
	above     kind           // the last type that was written out
	kinds     map[string]kind
}

func (im *importer) readSection(s *section) (entries []*entry, err error) {
	r := &reader{importer: im, section: s, mark: markOf(s), sizeUnit: sizeUnitOf(s), table: tableOfCaption(s.caption), kinds: map[string]kind{}}
	for i, index := range s.columns[addressRole] {
		if column, err := readAddressColumn(s, index); err == nil {
			r.addresses = append(r.addresses, column)
		} else if i == 0 {
			return nil, err
		}
	}
	// A decimal column goes first: one in hex may hold only the high byte.
	if len(r.addresses) > 1 && r.addresses[0].hex && !r.addresses[1].hex {
		r.addresses[0], r.addresses[1] = r.addresses[1], r.addresses[0]
	}
	for _, row := range s.rows {
		e := &entry{row: row, count: 1, scale: 1}
		if e.left = s.refused[row.Line]; e.left == nil {
			e.left = r.read(e)
		}
		entries = append(entries, e)
	}
	return entries, nil
}

var (
	errTooManyCells = errors.New("it has more cells than the header; is there a separator in a text or a number?")
	reserved        = regexp.MustCompile(`^(reserved?|reserviert|unused|notused|spare|保留|预留)\d*$`)
)

func (r *reader) read(e *entry) error {
	filled := e.row.Filled()
	if len(filled) == 1 && !isAddress(filled[0]) {
		if table := tableOfCaption(filled[0]); table != nil || r.table != nil {
			r.table = table
		}
		return errNoAddress
	}
	if r.text && slices.ContainsFunc(e.row.Cells[min(len(r.header.Cells), len(e.row.Cells)):], func(cell string) bool { return cell != "" }) {
		return errTooManyCells
	}
	a, counts, err := readAddress(r.addresses, e)
	if err != nil {
		return err
	}
	for _, column := range slices.Concat(r.columns[nameRole], r.columns[docRole]) {
		if cell := e.row.Cell(column); fold(cell) != "" {
			e.labels = append(e.labels, cell)
		}
	}
	if i := slices.IndexFunc(r.columns[docRole], func(column int) bool { return !isBlank(e.row.Cell(column)) }); i >= 0 {
		e.remarks = []string{e.row.Cell(r.columns[docRole][i])}
	}
	if len(e.labels) > 0 && reserved.MatchString(fold(e.labels[0])) {
		return errors.New("it is reserved")
	}
	k, err := r.readKind(e)
	if err != nil {
		return err
	}
	bits, err := r.readBits(e, a, k)
	if err != nil {
		return err
	}
	e.ReadOnly = r.column(accessRole) >= 0 && isReadOnly(r.cell(e.row, accessRole), r.heading(accessRole))
	table := r.table
	if cell := r.cell(e.row, tableRole); cell != "" {
		table = cmp.Or(tableOfCell(cell, r.heading(tableRole)), table)
	}
	if err := r.locate(e, a, counts, table, k.Type == mapping.Bit && bits == ""); err != nil {
		return err
	}
	if err := r.readEncoding(e, k, a.span, bits); err != nil {
		return err
	}
	if err := r.readScale(e); err != nil {
		return err
	}
	point := e.Point
	point.Channels = slices.Repeat([]mapping.Channel{{Scale: e.scale, Offset: e.offset}}, min(e.count, 1<<16+1))
	return point.Validate()
}

// readKind reads the type cell. It gives no type for an empty one.
func (r *reader) readKind(e *entry) (kind, error) {
	cell := r.cell(e.row, typeRole)
	if e.untyped = isBlank(cell); e.untyped {
		if len(e.labels) == 0 {
			return kind{}, errors.New("it has neither a name nor a type")
		}
		return kind{}, nil
	}
	k, seen := r.kinds[cell]
	if !seen {
		k = parseType(cell)
		r.kinds[cell] = k
	}
	switch r.above = k; {
	case k.isText:
		return k, errors.New("it is text, and a point is a number")
	case !k.known():
		return k, fmt.Errorf("its type %.40q is not known", cell)
	}
	return k, nil
}

// readBits returns the bits that a row names, in its address or in a column.
func (r *reader) readBits(e *entry, a address, k kind) (string, error) {
	switch cell := r.cell(e.row, bitRole); {
	case !isBlank(cell) && (k.Type == mapping.Bit || k.isByte || cell != "0"):
		return cell, nil
	case !isBlank(cell) && e.untyped:
		return cell, nil
	case a.bit == "" || k.Type == mapping.Bit || a.bit[0] == 'b':
		return a.bit, nil
	case strings.Trim(a.bit, "0") == "": // a spreadsheet's 40001.0
		return "", nil
	}
	return "", errors.New("its address names a bit, and its type is none; write the type bool")
}

// readEncoding sets the type, size, mask and order of a row whose table is known.
func (r *reader) readEncoding(e *entry, k kind, span int, bits string) (err error) {
	switch e.Type, e.Order = k.Type, k.order; {
	case e.At.Table.Bits() && (e.untyped || k.Type == mapping.Bit):
		e.Type, k.Type = mapping.Bit, mapping.Bit
	case e.At.Table.Bits():
		return fmt.Errorf("it is a %s, and the %s table holds bits", k.Type, e.At.Table)
	case k.Type == mapping.Bit, e.untyped && bits != "":
		e.Type = mapping.Uint16
	case e.untyped && r.above.Type != "" && r.above.Type != mapping.Uint16 && r.above.Type != mapping.Bit && !isHalf(e):
		return fmt.Errorf("it has no type, and may share the %s above it", r.above.Type)
	case e.untyped:
		e.Type, e.inferred = mapping.Uint16, append(e.inferred, "the list gives no type, so it is taken to be unsigned")
	}
	size := span
	if span == 0 && bits == "" {
		if size, err = readSize(r.cell(e.row, sizeRole), r.sizeUnit, k); err != nil {
			return err
		}
	}
	if err := e.fitSize(k, size, span > 0 || e.Type == mapping.Bit); err != nil {
		return err
	}
	if cell := r.cell(e.row, orderRole); cell != "" && e.Order == "" {
		e.Order, _ = parseOrder(cell) // one that is not known is in doubt
	}
	if e.Type == mapping.Bit || e.Type.Registers() == 1 && (e.Order == mapping.ABCD || e.Order == mapping.CDAB) {
		e.Order = ""
	}
	return e.setMask(k, bits)
}
