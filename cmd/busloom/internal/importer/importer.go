// Package importer turns a vendor's register list into a profile.
//
// Four things give plausible wrong values if they are guessed: how addresses
// count, the table, the direction of a scale, and the order of a value's bytes.
// Each comes from the list or from the Options, and else the import fails.
package importer

import (
	"errors"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/busloom/busloom/cmd/busloom/internal/sheet"
	"github.com/busloom/busloom/internal/suggest"
	"github.com/busloom/busloom/mapping"
)

// The answers to Options.Addresses and Options.Scale.
const (
	Wire      = "wire"
	Reference = "reference"
	Multiply  = "multiply"
	Divide    = "divide"
)

// Options say what a list leaves open. Where the list says it, the list holds.
type Options struct {
	Addresses string
	// Tables are for registers and for bits. Of two for one kind, the writable
	// table takes the rows that may be written.
	Tables []mapping.Table
	Scale  string
	Order  mapping.Order

	Sheet, Encoding string
	Columns         []Column
}

// A Result is a profile, and what became of the list's rows.
type Result struct {
	Profile         []byte
	Converted, Left int // rows
	Points          int
	Notes           []string // what the user should check
}

// File imports the list in a file.
func File(path string, o Options) (*Result, error) {
	sheets, err := sheet.Read(path, sheet.Options{Encoding: o.Encoding, Rate: o.rate})
	if err != nil {
		return nil, err
	}
	result, err := convert(sheets, o)
	if err != nil {
		return nil, fmt.Errorf("%s: %w", path, err)
	}
	return result, nil
}

// An importer converts one list.
type importer struct {
	Options
	doubts [len(questions)]string // an example of each that the list has
	notes  []string
}

func (im *importer) note(format string, args ...any) {
	if text := fmt.Sprintf(format, args...); !slices.Contains(im.notes, text) {
		im.notes = append(im.notes, text)
	}
}

func convert(sheets []sheet.Sheet, o Options) (*Result, error) {
	im := &importer{Options: o}
	s, err := im.chooseSheet(sheets)
	if err != nil {
		return nil, err
	}
	if s.Encoding != "" {
		im.note("The text was read as %s. If names look wrong, give --encoding.", s.Encoding)
	}
	sections, err := im.sections(s)
	if err != nil {
		return nil, err
	}
	var entries []*entry
	for _, section := range sections {
		read, err := im.readSection(section)
		if err != nil {
			return nil, err
		}
		entries = append(entries, read...)
	}
	joinHalves(entries)
	im.settleOrders(entries)
	if err := im.ask(); err != nil {
		return nil, err
	}
	checkNeighbours(entries)
	return im.result(entries)
}

func (im *importer) chooseSheet(sheets []sheet.Sheet) (sheet.Sheet, error) {
	var all, names []string
	var lists []sheet.Sheet
	for _, s := range sheets {
		if im.Sheet != "" && strings.EqualFold(strings.TrimSpace(s.Name), strings.TrimSpace(im.Sheet)) {
			return s, nil
		}
		if all = append(all, s.Name); !s.Hidden && im.rate(s.Rows) >= hasHeader {
			lists, names = append(lists, s), append(names, strconv.Quote(s.Name))
		}
	}
	number, _ := strconv.Atoi(im.Sheet)
	switch {
	case im.Sheet != "" && sheets[0].Name == "":
		return sheet.Sheet{}, errors.New("this is a text file, which has no sheets; remove --sheet")
	case 1 <= number && number <= len(sheets):
		return sheets[number-1], nil
	case im.Sheet != "":
		return sheet.Sheet{}, fmt.Errorf("there is no sheet %q; %s", im.Sheet, suggest.Name(im.Sheet, "sheets", all))
	case len(lists) > 1:
		return sheet.Sheet{}, fmt.Errorf("the sheets %s each have a register list; choose one with --sheet NAME", strings.Join(names, ", "))
	case len(lists) == 0:
		lists = sheets
	}
	if len(sheets) > 1 {
		im.note("Of %d sheets, only %q was read. --sheet chooses another.", len(sheets), lists[0].Name)
	}
	return lists[0], nil
}

func (im *importer) result(entries []*entry) (*Result, error) {
	r := &Result{}
	inferred := 0
	for _, e := range entries {
		switch {
		case e.left != nil:
			r.Left++
		case e.joined:
			r.Converted++
		default:
			r.Converted, r.Points = r.Converted+1, r.Points+1
			if len(e.inferred) > 0 {
				inferred++
			}
		}
	}
	if r.Points == 0 {
		message := "no row could be converted"
		for _, e := range entries[:min(len(entries), 10)] {
			message += fmt.Sprintf("\n  line %d: %v", e.row.Line, e.left)
		}
		return nil, errors.New(message)
	}
	if inferred > 0 {
		im.note("For %d of the points the list leaves something open, such as the type or a scale. Compare those that have \"inferred\" with the manual.", inferred)
	}
	r.Profile, r.Notes = writeProfile(entries), im.notes
	return r, nil
}
