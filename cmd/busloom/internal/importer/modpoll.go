package importer

import (
	"errors"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/busloom/busloom/cmd/busloom/internal/sheet"
)

// isModpoll recognises the lists of the program modpoll. They have no header: a
// row's first cell says whether it starts a device, starts a block, or is a value.
func isModpoll(rows []sheet.Row) bool {
	has := func(kind string, address int) bool {
		return slices.ContainsFunc(rows, func(row sheet.Row) bool { return strings.EqualFold(row.Cell(0), kind) && isAddress(row.Cell(address)) })
	}
	return has("poll", 2) && has("ref", 2)
}

// modpollSection gives each value the table and the order of its block.
func modpollSection(rows []sheet.Row) *section {
	s := &section{
		header:  sheet.Row{Cells: []string{"", "name", "address", "type", "access", "unit", "scale", "table", "order", "size"}},
		refused: map[int]error{},
	}
	var block sheet.Row
	devices := 0
	for _, row := range rows {
		switch kind := strings.ToLower(row.Cell(0)); {
		case kind == "device" && devices == 0:
			devices++
			continue
		case kind == "device" || devices > 1:
			devices++
			s.refused[row.Line] = errors.New("it belongs to another device; import each device from a file of its own")
		case kind == "poll":
			block = row
			continue
		case kind != "ref":
			s.refused[row.Line] = errors.New("it is no device, poll or ref row")
		case slices.ContainsFunc(row.Cells[min(7, len(row.Cells)):], func(cell string) bool { return cell != "" }):
			s.refused[row.Line] = errTooManyCells
		default:
			row = sheet.Row{Line: row.Line, Cells: []string{
				"", row.Cell(1), row.Cell(2), row.Cell(3), row.Cell(4), row.Cell(5), row.Cell(6), block.Cell(1), block.Cell(4), "",
			}}
			unpackBits(row.Cells, block)
		}
		s.rows = append(s.rows, row)
	}
	return s
}

// unpackBits rewrites a bool8 in a table of bits, whose address counts bytes from
// the start of its block, as the range of its eight bits.
func unpackBits(cells []string, block sheet.Row) {
	table, _ := tableNamed(block.Cell(1))
	start, errStart := strconv.Atoi(block.Cell(2))
	at, errAt := strconv.Atoi(cells[2])
	if table.Bits() && strings.EqualFold(cells[3], "bool8") && errStart == nil && errAt == nil && at >= start {
		first := start + 8*(at-start)
		cells[2], cells[3] = fmt.Sprintf("%d-%d", first, first+7), "bool"
	}
}
