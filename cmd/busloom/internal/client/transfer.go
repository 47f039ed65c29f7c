package client

import (
	"encoding/binary"
	"errors"
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/busloom/busloom/internal/config/yamlfile"
	"github.com/busloom/busloom/internal/table"
	"github.com/busloom/busloom/internal/wire/modbus"
	"github.com/busloom/busloom/mapping"
)

// run returns how many items from the first on lie side by side and fit one
// request, and the addresses that they take.
func run(items []Item, maxBits, maxRegisters int) (n int, span modbus.Span) {
	first := &items[0]
	limit := maxRegisters
	if first.At.Table.Bits() {
		limit = maxBits
	}
	span.Start = int(first.At.Index)
	for _, item := range items {
		if n > 0 && (item.Unit != first.Unit || item.At.Table != first.At.Table || int(item.At.Index) != span.Start+span.Count ||
			span.Count+item.Type.Registers() > limit || item.Type == mapping.Bits || first.Type == mapping.Bits) {
			break
		}
		n, span.Count = n+1, span.Count+item.Type.Registers()
	}
	return n, span
}

// Read adds a row to out for each item: its place, source, value and unit. It goes
// on past an exception.
func (c *Client) Read(items []Item, out *table.Table) (failures error) {
	for len(items) > 0 {
		n, span := run(items, modbus.MaxReadBits, modbus.MaxReadRegisters)
		reply, err := c.Exchange(items[0].Unit, modbus.NewRequest(items[0].At.Table.ReadFunction(), span.Start, span.Count))
		if err != nil {
			failures = errors.Join(failures, fmt.Errorf("reading %s: %w", items[0].label(), err))
			if _, answered := errors.AsType[modbus.Exception](err); !answered {
				break
			}
			items = items[n:]
			continue
		}
		for _, item := range items[:n] {
			value, unit := item.decode(reply[2:], int(item.At.Index)-span.Start)
			if item.Source == "" {
				out.Add(item.At.String(), item.At.Reference(), value)
			} else {
				out.Add(item.Source, item.At.String(), value, unit)
			}
		}
		items = items[n:]
	}
	return failures
}

func (item *Item) label() string {
	if item.Source == "" {
		return item.At.String()
	}
	return fmt.Sprintf("%s at %s", item.Source, item.At)
}

// decode returns the engineering value at an offset in data, and its unit.
func (item *Item) decode(data []byte, offset int) (value, unit string) {
	if item.Type == mapping.Bit {
		return strconv.Itoa(modbus.Cell(data, offset, true)), ""
	}
	value = item.Format(data[2*offset:])
	number, _ := strconv.ParseFloat(value, 64)
	switch {
	case item.Type == mapping.Bits:
		return strconv.Itoa(int(number) >> item.shift & 1), ""
	case item.Source != "" && (math.IsNaN(number) || value == item.Fault):
		return value, "(a fault, or the value that marks one)"
	case item.Scale != 1 || item.Offset != 0:
		value = strconv.FormatFloat((number-item.Offset)/item.Scale, 'g', 10, 64)
	}
	return value, item.Measure
}

// Write writes a value, as the user typed it, to each item. It sends nothing
// unless all of them can be encoded.
func (c *Client) Write(items []Item, values []string) error {
	if len(values) != len(items) {
		return fmt.Errorf("the point has %d mapped channels; give a value for each, or name one, as in %s", len(items), items[0].Source)
	}
	encoded := make([][]byte, len(items))
	for i := range items {
		var err error
		if encoded[i], err = items[i].encode(strings.TrimSpace(values[i])); err != nil {
			return fmt.Errorf("writing %s: %w", items[i].label(), err)
		}
	}
	for len(items) > 0 {
		n, span := run(items, modbus.MaxWriteBits, modbus.MaxWriteRegisters)
		if _, err := c.Exchange(items[0].Unit, items[0].writePDU(span, encoded[:n])); err != nil {
			return fmt.Errorf("writing %s: %w", items[0].label(), err)
		}
		items, encoded = items[n:], encoded[n:]
	}
	return nil
}

// encode returns a value's registers. A bit has one, which holds 0 or 1.
func (item *Item) encode(text string) ([]byte, error) {
	if !item.Writable {
		return nil, errors.New("it is read-only")
	}
	if item.Type == mapping.Bit || item.Type == mapping.Bits {
		switch strings.ToLower(text) {
		case "1", "on", "true":
			return []byte{0, 1}, nil
		case "0", "off", "false":
			return []byte{0, 0}, nil
		}
		return nil, fmt.Errorf("%q is not a bit; write 0 or 1", text)
	}
	if whole, ok := yamlfile.ParseInt(text); ok {
		text = strconv.FormatInt(whole, 10)
	}
	switch number, err := strconv.ParseFloat(text, 64); {
	case err != nil: // Encode says so
	case item.Source == "" && number != math.Trunc(number) && item.Type != mapping.Float32 && item.Type != mapping.Float64:
		return nil, fmt.Errorf("%s is not a whole number; if the address holds a float, add --type float32", text)
	case item.Scale != 1 || item.Offset != 0:
		text = strconv.FormatFloat(number*item.Scale+item.Offset, 'g', 15, 64)
	}
	return item.Type.Encode(text, item.Order)
}

func (item *Item) writePDU(to modbus.Span, values [][]byte) []byte {
	switch item.Type {
	case mapping.Bits: // function 22 leaves the register's other bits alone
		mask, _ := mapping.Uint16.Encode(strconv.Itoa(1<<item.shift), item.Order)
		bit := modbus.Word(mask, 0)
		return binary.BigEndian.AppendUint16(modbus.NewRequest(modbus.MaskWriteRegister, to.Start, ^bit), uint16(bit*int(values[0][1])))
	case mapping.Bit:
		packed := make([]byte, modbus.PackedLen(to.Count))
		for i, value := range values {
			packed[i/8] |= value[1] << (i % 8)
		}
		return modbus.NewWrite(modbus.WriteFunction(true, to.Count == 1), to, packed)
	}
	return modbus.NewWrite(modbus.WriteFunction(false, to.Count == 1), to, slices.Concat(values...))
}
