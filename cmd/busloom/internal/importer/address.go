package importer

import (
	"errors"
	"fmt"
	"regexp"
	"strconv"
	"strings"

	"github.com/busloom/busloom/internal/wire/modbus"
	"github.com/busloom/busloom/mapping"
)

// An address is a cell's number, with all that its spelling says.
type address struct {
	number int
	digits string // of a decimal number, with its leading zeros; "" if it is a wire address
	marked bool   // it is spelt as a reference
	table  *mapping.Table
	span   int    // addresses in a range; 0 if it is none
	bit    string // what follows a dot
}

var (
	hexAddress   = regexp.MustCompile(`^(?:(?:0x|\$|16#|&h)([0-9a-f]{1,8})|([0-9][0-9a-f]{0,4}|[a-f][0-9a-f]{3}) ?h)$`)
	bareHex      = regexp.MustCompile(`^(?i:[0-9][0-9a-f]{0,3}|[a-f][0-9a-f]{3})$`)
	markedNumber = regexp.MustCompile(`^([134])[x:] ?(\d{1,5})$`)
	bitSuffix    = regexp.MustCompile(`^(.+?)(?:[.:] ?(b?\d{1,2})|[ .:/]*bit ?(\d{1,2})|,(00?))$`)
	addressRange = regexp.MustCompile(`^(.+?)\s*(?:-|~|\.\.\.?|…|to|bis|/|&|\+|,|\n)\s*(.+)$`)
)

func isAddress(cell string) bool {
	if len(cell) > 40 || !strings.ContainsAny(plain(cell), "0123456789") {
		return false
	}
	_, ok := parseAddress(cell, false)
	return ok
}

// parseAddress reads an address, one with a bit, or a range. With hex, numbers need no 0x.
func parseAddress(cell string, hex bool) (a address, ok bool) {
	text := strings.ToLower(plain(cell))
	if a, ok = parseSingle(text, hex); ok {
		return a, true
	}
	if m := bitSuffix.FindStringSubmatch(text); m != nil {
		if a, ok = parseSingle(m[1], hex); ok {
			if a.bit = m[2] + m[4]; m[3] != "" {
				a.bit = "b" + m[3]
			}
			return a, true
		}
	}
	if m := addressRange.FindStringSubmatch(text); m != nil {
		a, ok = parseSingle(m[1], hex)
		last, okLast := parseSingle(m[2], hex || a.digits == "")
		a.span = last.number - a.number + 1
		return a, ok && okLast && a.span > 0
	}
	return a, false
}

func parseSingle(text string, hex bool) (a address, ok bool) {
	if n, err := strconv.ParseUint(text, 10, 24); err == nil && !hex {
		return address{number: int(n), digits: text}, true
	}
	if hex && bareHex.MatchString(strings.ReplaceAll(text, " ", "")) {
		text = "0x" + strings.ReplaceAll(text, " ", "")
	}
	if m := hexAddress.FindStringSubmatch(text); m != nil {
		n, err := strconv.ParseUint(m[1]+m[2], 16, 24)
		return address{number: int(n)}, err == nil
	}
	if m := markedNumber.FindStringSubmatch(text); m != nil && len(m[2]) > 2 {
		a, ok = parseSingle(fmt.Sprintf("%s%04s", m[1], m[2]), false)
		a.marked = true
		return a, ok
	}
	if n, err := strconv.ParseFloat(strings.Replace(text, ",", ".", 1), 64); err == nil && strings.Contains(text, "e+") && !hex && n == float64(int32(n)) {
		// A cell that is shown as 4.00E+04 has lost digits.
		if mantissa, _, _ := strings.Cut(ungroup.Replace(text), "e"); len(mantissa) >= len(strconv.Itoa(int(n))) {
			return parseSingle(strconv.Itoa(int(n)), false)
		}
	}
	if grouped.MatchString(text) && text[0] != '-' && !hex {
		return parseSingle(ungroup.Replace(text), false)
	}
	if text != "" && text[0] > '9' && strings.Contains(text, ".") {
		at, err := mapping.ParseAddress(text)
		return address{number: int(at.Index), table: &at.Table}, err == nil
	}
	return a, false
}

// reference returns what the address is as a reference of five or six digits.
func (a address) reference() (mapping.Address, bool) {
	at, err := mapping.ParseAddress(a.digits)
	return at, err == nil
}

// An addressColumn knows what a whole column says about its addresses.
type addressColumn struct {
	index  int
	hex    bool
	counts string // Wire or Reference, if the column shows it
}

func readAddressColumn(s *section, index int) (addressColumn, error) {
	heading := fold(s.header.Cell(index))
	c := addressColumn{index: index, hex: containsAny(heading, "hex", "十六进制", "16进制") && !containsAny(heading, "dec", "dez", "十进制")}
	var lettered []string
	zero, references, long, padded := false, false, false, true
	for _, row := range s.rows {
		cell := row.Cell(index)
		a, ok := parseAddress(cell, false)
		if !ok && bareHex.MatchString(cell) && strings.ContainsAny(cell, "0123456789") {
			lettered = append(lettered, cell)
		}
		if ok && a.digits != "" {
			_, isReference := a.reference()
			zero, padded = zero || a.number == 0, padded && len(a.digits) == 4
			references, long = references || isReference, long || isReference && a.number >= modbus.AddressSpace
		}
	}
	switch {
	case c.hex:
	case len(lettered) > 0 && padded:
		c.hex = true
	case len(lettered) > 0:
		return c, fmt.Errorf("the address %q is hex, and others in its column may be too; if all are, add (hex) to the column's heading, and else write 0x%[1]s", lettered[0])
	case zero && !references, containsAny(heading, "wire", "0based", "zerobased", "base0"): // no reference is 0
		c.counts = Wire
	case long, containsAny(heading, "1based", "onebased", "base1"):
		c.counts = Reference
	}
	return c, nil
}

var errNoAddress = errors.New("it has no address")

// readAddress returns a row's address. Of two columns, one in hex that agrees with
// the other shows how that one counts.
func readAddress(columns []addressColumn, e *entry) (a address, counts string, err error) {
	if len(columns) == 0 || isBlank(e.row.Cell(columns[0].index)) {
		return a, "", errNoAddress
	}
	cell := e.row.Cell(columns[0].index)
	a, ok := parseAddress(cell, columns[0].hex)
	if !ok {
		return a, "", fmt.Errorf("%.40q is not an address", cell)
	}
	for _, c := range columns[1:] {
		b, ok := parseAddress(e.row.Cell(c.index), c.hex)
		if !ok {
			continue
		}
		wire, other := b, a
		if a.digits == "" {
			wire, other = a, b
		}
		switch at, isReference := other.reference(); {
		case other.digits == "":
		case isReference && int(at.Index) == wire.number:
			return address{number: wire.number, table: &at.Table, span: a.span, bit: a.bit}, Wire, nil
		case wire.digits == "" && (other.number == wire.number || other.number == wire.number+1):
			return address{number: wire.number, span: a.span, bit: a.bit}, Wire, nil
		}
	}
	switch {
	case a.digits == "":
		return a, Wire, nil
	case a.marked:
		return a, Reference, nil
	}
	return a, columns[0].counts, nil
}

// locate settles a row's wire address and table. Counts and table are what the list says, if it does.
func (im *importer) locate(e *entry, a address, counts string, table *mapping.Table, isBit bool) error {
	at, isReference := a.reference()
	switch {
	case counts != "" && im.Addresses != "" && counts != im.Addresses && a.digits != "":
		im.overruled(addressDoubt)
	case counts != "":
	case im.Addresses != "":
		counts = im.Addresses
	case isReference:
		im.doubt(addressDoubt, e, "%s may be sent as it is (wire), or stand for %s (reference)", a.digits, at)
		if counts = Reference; table == nil && len(im.Tables) == 0 {
			im.doubt(tableDoubt, e, "needed with --addresses wire; a reference says its table")
		}
	default:
		im.doubt(addressDoubt, e, "%s may be sent as it is (wire), or count from 1 and be sent as %d (reference)", a.digits, a.number-1)
		counts = Wire
	}
	switch {
	case counts == Wire:
	// 10001 is also register 10001, counted from 1. Only the tables of bits start with 0 and 1.
	case isReference && (!at.Table.Bits() || isBit || !im.hasRegisters(table)):
		a.number, a.table = int(at.Index), &at.Table
	case len(a.digits) > 4 && strings.Trim(a.digits[1:], "0") == "" && strings.ContainsAny(a.digits[:1], "34"), a.number == 0:
		return fmt.Errorf("%s is no reference, since those count from 1; is the list one of wire addresses?", a.digits)
	default:
		a.number--
	}
	if a.number >= modbus.AddressSpace {
		return errors.New("its address is above 65535")
	}
	if a.table != nil && table != nil && *a.table != *table {
		return fmt.Errorf("its address is in the %s table, and the list says %s", a.table, table)
	} else if a.table != nil {
		table = a.table
	}
	e.At.Index = uint16(a.number)
	return im.chooseTable(e, table, isBit)
}
