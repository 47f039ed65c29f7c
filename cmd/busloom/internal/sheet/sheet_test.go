package sheet

import (
	"archive/zip"
	"bytes"
	"fmt"
	"strings"
	"testing"

	"github.com/xuri/excelize/v2"
)

var byWidth = Options{Rate: func(rows []Row) (cells int) {
	for _, row := range rows[:min(len(rows), 1)] {
		cells = len(row.Cells)
	}
	return cells
}}

func wantRows(t *testing.T, data []byte, o Options, want string) {
	t.Helper()
	sheets, err := Parse(data, o)
	if err != nil || fmt.Sprint(sheets[0].Rows) != want {
		t.Errorf("%.60q: got %v (%v), want %s", data, sheets, err, want)
	}
}

func TestTextAsPeopleSaveIt(t *testing.T) {
	for data, want := range map[string]string{
		"\xEF\xBB\xBFa;b\r\n\r\n;\r\n0,1; °C \n": "[{1 [a b]} {4 [0,1 °C]}]",
		"\xFF\xFEa\x00\t\x00\x35\x75":            "[{1 [a 电]}]",
		"\x00a\x00,\x00b":                        "[{1 [a b]}]",
		"\xB5\xE7\xD1\xB9,\xA1\xE3C":             "[{1 [电压 °C]}]",
		"Gr\xF6\xDFe,\xB0C,m\xB3":                "[{1 [Größe °C m³]}]",
		"sep=;\na,b,c;d":                         "[{2 [a,b,c d]}]",
		"\"a\"\"\nb\",=\"007\"\rc,'-1":           "[{1 [a\"\nb 007]} {3 [c -1]}]",
		"\"a,b\nc,\"d\"":                         "[{1 [\"a b]} {2 [c d]}]",
	} {
		wantRows(t, []byte(data), byWidth, want)
	}
	wantRows(t, []byte("\xD2\xEE\xEA,a"), Options{Encoding: "windows-1251", Rate: byWidth.Rate}, "[{1 [Ток a]}]")
}

func TestWorkbook(t *testing.T) {
	f := excelize.NewFile()
	twoPlaces, err := f.NewStyle(&excelize.Style{NumFmt: 2})
	for _, err := range []error{
		err, f.SetSheetRow("Sheet1", "A2", &[]any{"float", 0.001, nil, "a"}), f.SetSheetRow("Sheet1", "B3", &[]any{40001}),
		f.SetCellStyle("Sheet1", "B2", "B3", twoPlaces), f.MergeCell("Sheet1", "A2", "A3"), f.SetCellFormula("Sheet1", "C2", "1/10"),
	} {
		if err != nil {
			t.Fatal(err)
		}
	}
	data, err := f.WriteToBuffer()
	if err != nil {
		t.Fatal(err)
	}
	wantRows(t, data.Bytes(), byWidth, "[{2 [float 0.001 =1/10 a]} {3 [float 40001]}]")
}

func TestRefusals(t *testing.T) {
	var bomb bytes.Buffer
	archive := zip.NewWriter(&bomb)
	if _, err := archive.CreateRaw(&zip.FileHeader{Name: "xl/worksheets/sheet1.xml", UncompressedSize64: maxUnpacked + 1}); err != nil || archive.Close() != nil {
		t.Fatal(err)
	}
	for want, data := range map[string]string{
		"larger than 16 MiB":      strings.Repeat("a", maxSize+1),
		"more than 100,000 rows":  strings.Repeat("a\n", maxRows+2),
		"more than 256 columns":   "sep=,\n" + strings.Repeat("a,", 300),
		"unpacks to more than 64": bomb.String(),
		"damaged":                 "PK\x03\x04 and no more",
		"old XLS":                 "\xD0\xCF\x11\xE0",
		"line 2 is not in UTF-8":  "a\n\xCD\xE0\xEF\xF0\xFF\xE6\xE5\xED\xE8\xE5 a",
	} {
		if _, err := Parse([]byte(data), byWidth); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %s", err, want)
		}
	}
}
