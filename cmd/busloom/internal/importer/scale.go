package importer

import (
	"errors"
	"fmt"
	"math"
	"regexp"
	"slices"
	"strings"

	"github.com/busloom/busloom/mapping"
)

var (
	scaleCall  = regexp.MustCompile(`^(?i:scale(?:_int)?)\((.+)\)$`)
	mod10kCall = regexp.MustCompile(`^(?i:mod10k)\((?:reverse=)?(?i:(true)|false|)\)$`)
	// fixedPoint is a format that gives the decimal places, and wholeFormat one that has none.
	fixedPoint  = regexp.MustCompile(`^(?i:fix)(\d)$`)
	wholeFormat = regexp.MustCompile(`^(?i:raw|enum|taglist)$`)
	// factorInText finds what looks like a scale in a description.
	factorInText = regexp.MustCompile(`(?:[*/]|\bx) ?10+\b|\b0[.,]0*1 ?[\pL°%]`)
	// A factor stands before a unit (0.1V, x0.1 V), or after it with a sign (V/10, V x10, V (0.1)).
	factorFirst = regexp.MustCompile(`^([x*] ?)?(1/10+|10\^-?\d|[\d.,]*\d(?:[eE][-+]\d+)?) ?\*? ?([\pL°%‰℃℉][^=:;, ]*|)$`)
	factorLast  = regexp.MustCompile(`^([^=:;,(]*?) ?\(?(/|\*| x|\bx|\() ?([\d.,]*\d)\)?$`)
)

// readScale sets a row's unit, scale and offset. A list may give the factor in
// several places, and then they have to agree.
func (r *reader) readScale(e *entry) error {
	inUnit, err := r.readUnit(e)
	if err != nil {
		return err
	}
	factors, fraction := []float64{inUnit}, 1.0
	for _, kind := range []role{scaleRole, multiplierRole, divisorRole} {
		for i, column := range r.columns[kind] {
			factor, err := r.readFactor(e, e.row.Cell(column), map[role]string{multiplierRole: Multiply, divisorRole: Divide}[kind])
			if err != nil {
				return fmt.Errorf("its scale: %w", err)
			}
			if kind != scaleRole && i == 0 {
				fraction *= factor
			} else {
				factors = append(factors, factor)
			}
		}
	}
	if cell := r.cell(e.row, decimalsRole); !isBlank(cell) && !wholeFormat.MatchString(cell) {
		places, ok := parseWhole(fixedPoint.ReplaceAllString(cell, "$1"))
		if !ok || places > 12 {
			return fmt.Errorf("%.40q is not a number of decimal places", cell)
		}
		factors = append(factors, math.Pow10(-places))
	}
	bySpan, err := r.readSpan(e)
	if err != nil {
		return err
	}
	for _, factor := range append(factors, fraction, bySpan) {
		if factor != 1 && e.scale != 1 && math.Abs(factor/e.scale-1) > 1e-9 && r.doubts[scaleDoubt] == "" {
			return fmt.Errorf("it has two scales, %g and %g", e.scale, factor)
		} else if factor != 1 {
			e.scale = factor
		}
	}
	if cell := r.cell(e.row, offsetRole); !isBlank(cell) {
		offset, err := r.mark.parse(cell)
		if err != nil {
			return fmt.Errorf("its offset: %w", err)
		}
		if e.offset += offset; offset != 0 {
			e.inferred = append(e.inferred, "the offset is taken to be added, after the scale")
		}
	}
	if e.scale == 1 && e.Type != mapping.Bit && factorInText.MatchString(plain(strings.Join(slices.Concat(e.labels, e.remarks), " "))) {
		e.inferred = append(e.inferred, "its text seems to give a scale, which is not applied")
	}
	if isYes(r.cell(e.row, negateRole)) {
		e.scale, e.offset = -e.scale, -e.offset
	}
	return nil
}

// readUnit sets the unit, and returns the factor that is written with it.
func (r *reader) readUnit(e *entry) (float64, error) {
	cell := r.cell(e.row, unitRole)
	text := oneLine(plain(cell))
	if m := factorFirst.FindStringSubmatch(text); m != nil && m[2] != "0" {
		if e.unit = m[3]; m[1] != "" {
			return r.readFactor(e, m[2], "")
		}
		return r.factor(e, m[2], Multiply)
	}
	if m := factorLast.FindStringSubmatch(text); m != nil {
		if e.unit = m[1]; m[2] == "/" {
			return r.factor(e, m[3], Divide)
		}
		return r.factor(e, m[3], "")
	}
	switch {
	case isBlank(cell):
	case strings.ContainsAny(text, "=:;") || len(text) > 24: // the meanings of its values
		e.remarks = append(e.remarks, cell)
	default:
		e.unit = oneLine(cell)
	}
	return 1, nil
}

// readFactor returns what a cell multiplies by. Direction is what its heading says.
func (r *reader) readFactor(e *entry, cell, direction string) (float64, error) {
	text := plain(cell)
	if m := mod10kCall.FindStringSubmatch(text); m != nil && e.Type.Registers() == 2 {
		if e.Type, e.Order = mapping.Mod10k32, mapping.ABCD; m[1] != "" { // reversed
			e.Order = mapping.CDAB
		}
		return 1, nil
	}
	if m := scaleCall.FindStringSubmatch(text); m != nil {
		return r.factor(e, m[1], Multiply)
	}
	if rest, ok := strings.CutPrefix(text, "/"); ok && rest != "" {
		return r.factor(e, rest, Divide)
	}
	if isBlank(cell) || strings.EqualFold(text, "linear") && r.cell(e.row, rawHighRole) != "" {
		return 1, nil
	}
	if m := factorFirst.FindStringSubmatch(text); m != nil && m[1] == "" && m[3] != "" && !decimal.MatchString(text) && (m[3] == e.unit || e.unit == "" && direction == Multiply) {
		e.unit = m[3]
		return r.factor(e, m[2], Multiply)
	}
	// "x10" may say what to do, or what the device has done.
	return r.factor(e, strings.TrimLeft(text, "xX* "), direction)
}

// factor returns what a number multiplies by. Without a direction it takes the user's.
func (r *reader) factor(e *entry, text, direction string) (float64, error) {
	value, err := r.mark.parse(text)
	switch {
	case err != nil:
		return 1, err
	case value == 0:
		return 1, errors.New("a factor cannot be 0")
	case math.Abs(value) == 1:
	case direction == "" && r.Scale == "":
		r.doubt(scaleDoubt, e, "with the factor %g, a register that holds 500 means %.6g (multiply) or %.6g (divide)", value, 500*value, 500/value)
	case direction == "":
		direction = r.Scale
	case r.Scale != "" && r.Scale != direction:
		r.overruled(scaleDoubt)
	}
	if direction == Divide {
		return 1 / value, nil
	}
	return value, nil
}

// readSpan reads two raw values and what they stand for. It sets the offset, and returns the scale.
func (r *reader) readSpan(e *entry) (float64, error) {
	if r.cell(e.row, rawHighRole) == "" || r.cell(e.row, highRole) == "" || r.heading(scaleRole) == "scaling" && isBlank(r.cell(e.row, scaleRole)) {
		return 1, nil
	}
	var ends [4]float64
	for i, kind := range []role{rawLowRole, rawHighRole, lowRole, highRole} {
		var err error
		if ends[i], err = r.mark.parse(r.cell(e.row, kind)); err != nil {
			return 1, fmt.Errorf("its raw and scaled limits: %w", err)
		}
	}
	if ends[0] == ends[1] || ends[2] == ends[3] {
		return 1, errors.New("its low and high limits are the same")
	}
	scale := (ends[3] - ends[2]) / (ends[1] - ends[0])
	e.offset = ends[2] - float64(ends[0]*scale)
	return scale, nil
}
