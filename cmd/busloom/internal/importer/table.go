package importer

import (
	"errors"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/busloom/busloom/internal/wire/modbus"
	"github.com/busloom/busloom/mapping"
)

var tableWords = []struct {
	table mapping.Table
	names *regexp.Regexp
}{
	{mapping.Coil, regexp.MustCompile(`^((discrete|digital)?outputs?)?coils?(status)?$|^(spulen?|线圈|线圈状态|0x|0xxxx)$`)},
	{mapping.Discrete, regexp.MustCompile(`^(discrete(inputs?(contacts?)?)?|inputstatus|diskretee?r?eing[aä]nge?|离散量?输入|1x|1xxxx)$`)},
	{mapping.Holding, regexp.MustCompile(`^((analogoutput)?holding(reg|registers?)?|hr|halteregister|保持寄存器|4x|4xxxx)$`)},
	{mapping.Input, regexp.MustCompile(`^((analog)?input(reg|registers?)|input|ir|eingangsregister|eingaberegister|输入寄存器|3x|3xxxx)$`)},
}

var remark = regexp.MustCompile(`[(\[].*`)

// tableNamed returns the table that a cell names in words.
func tableNamed(cell string) (mapping.Table, bool) {
	name := fold(remark.ReplaceAllString(plain(cell), ""))
	for _, w := range tableWords {
		if w.names.MatchString(name) {
			return w.table, true
		}
	}
	return mapping.Holding, false
}

var captionTable = regexp.MustCompile(`(?i)holding[ _-]?registers?|input[ _-]?registers?|discrete[ _-]inputs?|\bcoils\b|halteregister|eingangsregister|保持寄存器|输入寄存器|离散量?输入`)

// tableOfCaption returns the one table that a line above some rows names, or nil.
func tableOfCaption(text string) *mapping.Table {
	found := captionTable.FindAllString(text, 2)
	if len(found) != 1 || containsAny(strings.ToLower(text), " and ", " or ", "/", "&", " und ") {
		return nil
	}
	table, _ := tableNamed(found[0])
	return &table
}

var functionCode = regexp.MustCompile(`0x([0-9a-f]{1,2})|([0-9a-f]{2})h|(\d+)(?:\.0+\b)?`)

// tableOfCell returns the one table that a cell names, or whose function codes it
// lists, or nil. A bare 3 or 4 is a function only under a heading that says so,
// since references use these digits the other way round.
func tableOfCell(cell, heading string) *mapping.Table {
	if table, ok := tableNamed(cell); ok {
		return &table
	}
	text := strings.ToLower(plain(cell))
	if !containsAny(heading+text, "fc", "func", "funk", "功能码") {
		return nil
	}
	var tables []mapping.Table
	for _, m := range functionCode.FindAllStringSubmatch(text, -1) {
		code, err := strconv.ParseUint(m[3], 10, 8)
		if m[3] == "" {
			code, err = strconv.ParseUint(m[1]+m[2], 16, 8)
		}
		if err == nil && modbus.ReadCoils <= code && code <= modbus.WriteSingleRegister || code == modbus.WriteMultipleCoils || code == modbus.WriteMultipleRegisters {
			tables = append(tables, mapping.TableOf(byte(code)))
		}
	}
	if tables = slices.Compact(tables); len(tables) != 1 {
		return nil
	}
	return &tables[0]
}

// hasRegisters reports whether the list, or else the user, says that a row is in a table of registers.
func (im *importer) hasRegisters(said *mapping.Table) bool {
	if said != nil {
		return !said.Bits()
	}
	return slices.ContainsFunc(im.Tables, func(t mapping.Table) bool { return !t.Bits() })
}

// chooseTable sets a row's table to the one that the list says, or else to the user's.
func (im *importer) chooseTable(e *entry, said *mapping.Table, isBit bool) error {
	fitting := slices.DeleteFunc(slices.Clone(im.Tables), func(t mapping.Table) bool { return t.Bits() != isBit })
	switch {
	case said != nil:
		if e.At.Table = *said; len(fitting) > 0 && !slices.Contains(im.Tables, *said) {
			im.overruled(tableDoubt)
		}
	case len(im.Tables) == 0:
		im.doubt(tableDoubt, e, "nothing says which function reads it: 3 (holding), 4 (input), 1 (coil) or 2 (discrete)")
		if e.At.Table = mapping.Holding; isBit {
			e.At.Table = mapping.Coil
		}
	case len(fitting) == 0 && isBit:
		return errors.New("it is a bit, and --table names no table of bits; add one, as in --table holding,coil")
	case len(fitting) == 0:
		e.At.Table = im.Tables[0]
	default:
		i := slices.IndexFunc(fitting, func(t mapping.Table) bool { return t.Writable() != e.ReadOnly })
		e.At.Table = fitting[max(i, 0)]
	}
	return nil
}
