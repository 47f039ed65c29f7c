package sheet

import (
	"archive/zip"
	"bytes"
	"errors"
	"fmt"
	"regexp"
	"slices"
	"strings"

	"github.com/xuri/excelize/v2"
)

// A workbook is an open XLSX file. Merged cells and formulas make the library
// load a whole sheet, which is slow, so they are asked for only if there are any.
type workbook struct {
	*excelize.File
	merges, unsolved bool
}

// unsolvedFormula ends a cell whose formula was saved without its result.
var unsolvedFormula = regexp.MustCompile(`</f>\s*(<v\s*/>|<v></v>)?\s*</c>`)

func readWorkbook(data []byte) (sheets []Sheet, err error) {
	damaged := func(cause any) error {
		return fmt.Errorf("this is not an XLSX workbook, or it is damaged (%v); save it again as XLSX or CSV", cause)
	}
	defer func() {
		if cause := recover(); cause != nil { // the library trusts the indexes in a file
			sheets, err = nil, damaged(cause)
		}
	}()
	archive, err := zip.NewReader(bytes.NewReader(data), int64(len(data)))
	if err != nil {
		return nil, damaged(err)
	}
	var unpacked uint64
	for _, part := range archive.File {
		if unpacked += min(part.UncompressedSize64, maxUnpacked+1); unpacked > maxUnpacked {
			return nil, fmt.Errorf("the workbook unpacks to more than %d MiB; save the sheet with the registers as CSV", maxUnpacked>>20)
		}
	}
	// Raw values, since a cell's format may show 0.001 as 0.00.
	file, err := excelize.OpenReader(bytes.NewReader(data), excelize.Options{RawCellValue: true, UnzipSizeLimit: maxUnpacked, UnzipXMLSizeLimit: maxUnpacked})
	if err != nil {
		return nil, damaged(err)
	}
	defer file.Close()
	w := workbook{File: file}
	for _, part := range file.Pkg.Range {
		if xml, ok := part.([]byte); ok {
			w.merges = w.merges || bytes.Contains(xml, []byte("mergeCell "))
			w.unsolved = w.unsolved || unsolvedFormula.Match(xml)
		}
	}
	for _, name := range w.GetSheetList() {
		rows, err := w.rows(name)
		if errors.Is(err, errTooLong) || errors.Is(err, errTooWide) {
			return nil, fmt.Errorf("sheet %q: %w", name, err)
		} else if err != nil {
			return nil, damaged(err)
		}
		visible, _ := w.GetSheetVisible(name) // the sheet exists
		sheets = append(sheets, Sheet{Name: name, Hidden: !visible, Rows: rows})
	}
	if len(sheets) == 0 {
		return nil, damaged("it has no sheets")
	}
	return sheets, nil
}

func (w workbook) rows(sheet string) (rows []Row, err error) {
	source, err := w.Rows(sheet)
	if err != nil {
		return nil, err
	}
	defer source.Close()
	for line := 1; source.Next(); line++ {
		cells, err := source.Columns(excelize.Options{RawCellValue: true})
		if err != nil {
			return nil, err
		}
		if rows, err = appendRow(rows, line, cells); err != nil {
			return nil, err
		}
	}
	if err = source.Error(); err == nil && w.unsolved {
		w.showFormulas(sheet, rows)
	}
	if err == nil && w.merges {
		err = w.fillMerged(sheet, rows)
	}
	return rows, err
}

// showFormulas puts a formula in the place of its missing result, so that the
// cell is not taken for an empty one.
func (w workbook) showFormulas(sheet string, rows []Row) {
	for _, row := range rows {
		for i, cell := range row.Cells {
			if cell != "" {
				continue
			}
			name, _ := excelize.CoordinatesToCellName(i+1, row.Line) // the cell was read from there
			if formula, _ := w.GetCellFormula(sheet, name); formula != "" {
				row.Cells[i] = clean("=" + strings.TrimPrefix(formula, "="))
			}
		}
	}
}

// fillMerged gives a merged cell's text to each row that it spans, in its first column.
func (w workbook) fillMerged(sheet string, rows []Row) error {
	merged, err := w.GetMergeCells(sheet, true)
	if err != nil {
		return err
	}
	for _, m := range merged {
		column, top, errTop := excelize.CellNameToCoordinates(m.GetStartAxis())
		_, bottom, errBottom := excelize.CellNameToCoordinates(m.GetEndAxis())
		if err := errors.Join(errTop, errBottom); err != nil {
			return err
		}
		first, found := slices.BinarySearchFunc(rows, top, func(r Row, line int) int { return r.Line - line })
		if !found || rows[first].Cell(column-1) == "" {
			continue
		}
		for i := first + 1; i < len(rows) && rows[i].Line <= bottom; i++ {
			rows[i].Cells = append(rows[i].Cells, make([]string, max(column-len(rows[i].Cells), 0))...)
			rows[i].Cells[column-1] = rows[first].Cells[column-1]
		}
	}
	return nil
}
