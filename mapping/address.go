package mapping

import (
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/busloom/busloom/internal/wire/modbus"
)

// A Table is one of the four Modbus address spaces.
type Table uint8

// The tables.
const (
	Coil Table = iota
	Discrete
	Holding
	Input
)

var tableNames = []string{"coil", "discrete", "holding", "input"}

// referenceDigits holds each table's first digit in references such as 40001.
const referenceDigits = "0143"

func (t Table) String() string { return tableNames[t] }

// Bits reports whether the table holds bits, not registers.
func (t Table) Bits() bool { return t == Coil || t == Discrete }

// Writable reports whether Modbus can write to the table.
func (t Table) Writable() bool { return t == Coil || t == Holding }

// ReadFunction is the function code that reads the table.
func (t Table) ReadFunction() byte { return modbus.ReadCoils + byte(t) }

// TableOf returns the table that function 1-6, 15, 16, 22 or 23 works on.
func TableOf(function byte) Table {
	switch function {
	case modbus.ReadCoils, modbus.WriteSingleCoil, modbus.WriteMultipleCoils:
		return Coil
	case modbus.ReadDiscreteInputs:
		return Discrete
	case modbus.ReadInputRegisters:
		return Input
	}
	return Holding
}

// An Address is a place in a table, counted from 0 as on the wire.
type Address struct {
	Table Table
	Index uint16
}

// ParseAddress reads "holding.0", "input.0x40" or "input.40H", or a reference of five
// or six digits: "40001" and "400001" are both holding.0.
func ParseAddress(s string) (Address, error) {
	if name, number, dotted := strings.Cut(s, "."); dotted {
		table := slices.Index(tableNames, strings.ToLower(name))
		if table < 0 {
			return Address{}, fmt.Errorf("%q is not a table; the tables are coil, discrete, input, holding", name)
		}
		index, ok := parseIndex(number)
		if !ok {
			return Address{}, fmt.Errorf("%q needs a number from 0 to 65535, decimal or 0x", s)
		}
		return Address{Table(table), uint16(index)}, nil
	}
	if _, ok := parseIndex(s); ok && strings.ContainsAny(s, "xXhH") {
		return Address{}, fmt.Errorf("%q is a wire address without its table; write holding.%[1]s or input.%[1]s", s)
	}
	if _, err := strconv.ParseUint(s, 10, 32); err != nil || len(s) < 5 || len(s) > 6 {
		return Address{}, fmt.Errorf("%q is not an address; give table and wire address, as in holding.0, or a reference of 5 or 6 digits, as in 40001", s)
	}
	table := strings.IndexByte(referenceDigits, s[0])
	number, _ := strconv.Atoi(s[1:])
	if table < 0 || number < 1 || number > modbus.AddressSpace {
		return Address{}, fmt.Errorf("%q is not a reference; they start with 0, 1, 3 or 4 and count from 1, so that 40001 is holding.0", s)
	}
	return Address{Table(table), uint16(number - 1)}, nil
}

// parseIndex reads an address or channel. A leading zero does not make it octal.
func parseIndex(s string) (int, bool) {
	base := 10
	if digits, ok := strings.CutPrefix(strings.ToLower(s), "0x"); ok {
		s, base = digits, 16
	} else if digits, ok := strings.CutSuffix(strings.ToLower(s), "h"); ok && s[0] <= '9' || ok && len(digits) == 4 {
		s, base = digits, 16
	}
	n, err := strconv.ParseUint(s, base, 16)
	return int(n), err == nil
}

func (a Address) String() string { return a.Table.String() + "." + strconv.Itoa(int(a.Index)) }

// Reference is the address as HMIs count it: 40001 for holding.0, and with six
// digits from holding.9999 on.
func (a Address) Reference() string {
	return fmt.Sprintf("%c%04d", referenceDigits[a.Table], int(a.Index)+1)
}
