package released

import (
	"encoding/csv"
	"encoding/json"
	"fmt"
	"strings"
	"testing"
)

const everyKey = "testdata/written/every-key.yaml"

func TestCheckAsJSON(t *testing.T) {
	var list any
	must(t, json.Unmarshal([]byte(busloom(t, "check", "-c", everyKey, "--format", "json")), &list))
	f := facts{}
	f.addShape("check", list)
	f.keep(t, "check-json")
}

// An import may go by a column's place, so new ones belong at the end.
func TestCheckAsCSV(t *testing.T) {
	text, marked := strings.CutPrefix(busloom(t, "check", "-c", everyKey, "--format", "csv"), "\uFEFF")
	rows, err := csv.NewReader(strings.NewReader(text)).ReadAll()
	must(t, err)
	f := facts{"byte-order mark": fmt.Sprint(marked), "CR LF": fmt.Sprint(strings.HasSuffix(text, "\r\n"))}
	for i, name := range rows[0] {
		var cells []string
		for _, row := range rows[1:] {
			cells = append(cells, row[i])
		}
		f[fmt.Sprintf("column %02d, %s", i+1, name)] = strings.Join(cells, ",")
	}
	f.keep(t, "check-csv")
}
