package status

import (
	"encoding/csv"
	"io"
	"regexp"
	"strconv"

	"github.com/busloom/busloom/mapping"
)

// formulaStart finds where a spreadsheet would start a formula: at the start of
// a cell, or after a semicolon, at which some locales split cells.
var formulaStart = regexp.MustCompile(`(^|;)(\s*[-=+@＝＋－＠])`)

// WriteCSV writes the register list for an HMI's import or a spreadsheet.
func WriteCSV(w io.Writer, m *mapping.Map) error {
	// Without the byte-order mark Excel takes UTF-8 for the local code page.
	if _, err := io.WriteString(w, "\uFEFF"); err != nil {
		return err
	}
	out := csv.NewWriter(w)
	out.UseCRLF = true
	_ = out.Write([]string{"unit_id", "at", "table", "address", "reference", "type", "order", "scale", "offset", "unit", "access", "source", "in_device", "doc"}) // the writer remembers its error
	number := func(x float64) string { return strconv.FormatFloat(x, 'f', -1, 64) }
	text := func(s string) string { return formulaStart.ReplaceAllString(s, "$1'$2") }
	for v := range m.Values() {
		t := TagOf(v)
		_ = out.Write([]string{
			strconv.Itoa(int(t.UnitID)), t.Place(), t.Table, strconv.Itoa(int(t.Address)), t.Reference, t.Type, t.Order,
			number(t.Scale), number(t.Offset), text(t.Unit), t.Access, text(t.Source), t.InDevice, text(t.Doc),
		})
	}
	out.Flush()
	return out.Error()
}
