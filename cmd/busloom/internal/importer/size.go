package importer

import (
	"errors"
	"fmt"
	"regexp"
	"strings"

	"github.com/busloom/busloom/mapping"
)

var sizeCell = regexp.MustCompile(`^([\d.,]+) ?(\pL*)$`)

// bytesPer returns the bytes in what a text counts, or 0 if it does not say.
func bytesPer(text string) int {
	switch {
	case containsAny(text, "byte", "字节"):
		return 1
	case containsAny(text, "reg", "word", "wort", "寄存器", "字"):
		return 2
	}
	return 0
}

// sizeUnitOf returns the bytes in what a size column counts. Unless its heading
// says it, the rows' types or addresses do. It is 0 if neither does.
func sizeUnitOf(s *section) int {
	if unit := bytesPer(s.heading(sizeRole)); unit > 0 || s.column(sizeRole) < 0 {
		return unit
	}
	var votes [3]int
	hex := strings.Contains(s.heading(addressRole), "hex")
	for i, row := range s.rows[:min(len(s.rows), 300)] {
		size, _ := parseWhole(s.cell(row, sizeRole))
		at, _ := parseAddress(s.cell(row, addressRole), hex)
		next, _ := parseAddress(s.cell(s.rows[min(i+1, len(s.rows)-1)], addressRole), hex)
		step := next.number - at.number
		switch k := parseType(s.cell(row, typeRole)); {
		case k.isByte:
		case size == 1, size == k.Registers() && size > 0 && !k.unsized:
			votes[2]++
		case size == 2*k.Registers() && size > 0 && !k.unsized:
			votes[1]++
		case k.unsized && size > 0 && size == step:
			votes[2]++
		case k.unsized && size > 0 && size == 2*step:
			votes[1]++
		}
	}
	switch {
	case votes[1] > votes[2]:
		return 1
	case votes[2] > 0:
		return 2
	}
	return 0
}

// readSize returns the registers that a size cell gives, or 0 if it gives none.
func readSize(cell string, unit int, k kind) (int, error) {
	if isBlank(cell) {
		return 0, nil
	}
	m := sizeCell.FindStringSubmatch(strings.ToLower(plain(cell)))
	if m == nil {
		return 0, fmt.Errorf("its size %.40q is not a number", cell)
	}
	size, ok := parseWhole(m[1])
	if said := bytesPer(m[2]); said > 0 {
		unit = said
	}
	switch {
	case !ok:
		return 0, fmt.Errorf("its size %.40q is not a whole number", cell)
	case k.Type == mapping.Bit:
		return size, nil
	case strings.HasPrefix(m[2], "bit"), unit == 0 && size == 16*k.Registers():
		return (size + 15) / 16, nil
	case unit == 0:
		return 0, errors.New("its size may count bytes or registers; add (bytes) or (registers) to the column's heading")
	}
	return (size*unit + 1) / 2, nil
}

// fitSize makes the type and the channels agree with the addresses that the row
// takes. Only a range of addresses makes several channels.
func (e *entry) fitSize(k kind, size int, isRange bool) error {
	switch width := e.Type.Registers(); {
	case size == 0, size == width:
	case k.unsized && (size == 2 || size == 4):
		e.Type = mapping.Type(fmt.Sprint(strings.TrimSuffix(string(k.Type), "16"), 16*size))
	case isRange && k.Type != "" && !k.isByte && size%width == 0:
		e.count = size / width
	case k.Type == "":
		return fmt.Errorf("it takes %d registers and has no type", size)
	default:
		return fmt.Errorf("it takes %d registers, and a %s takes %d", size, e.Type, width)
	}
	return nil
}

var bitRange = regexp.MustCompile(`^(?:bits?|b)? ?(\d{1,2})(?:\.0|(?: ?(?:-|~|\.\.|:) ?(?:bit|b)? ?(\d{1,2})))?$`)

// setMask narrows a register to the bits that a row names: one, a range, or a byte from that bit on.
func (e *entry) setMask(k kind, bits string) error {
	if bits == "" {
		if k.isByte {
			e.Mask, e.unplaced = 0xFF, true
		}
		return nil
	}
	m := bitRange.FindStringSubmatch(strings.ToLower(plain(bits)))
	if m == nil {
		return fmt.Errorf("%.40q is not a bit or a range of bits", bits)
	}
	first, _ := parseWhole(m[1])
	last, isRange := parseWhole(m[2])
	switch {
	case isRange:
		first, last = min(first, last), max(first, last)
	case k.isByte:
		last = first + 7
	default:
		last = first
	}
	if last >= 16*e.Type.Registers() {
		return fmt.Errorf("a %s has no bit %d; bits count from 0", e.Type, last)
	}
	e.Mask = (1<<(last-first+1) - 1) << first
	return nil
}
