package importer

import (
	"fmt"
	"math"
	"regexp"
	"strconv"
	"strings"
	"unicode/utf8"

	"golang.org/x/text/width"
)

var signs = strings.NewReplacer("−", "-", "–", "-", "—", "-", "’", "'", "×", "*", "÷", "/")

// plain returns a cell with ASCII in the place of full-width and typographic signs.
func plain(cell string) string {
	if utf8.RuneCountInString(cell) == len(cell) {
		return cell
	}
	return signs.Replace(width.Fold.String(cell))
}

// isBlank reports whether a cell is empty, or says that it is.
func isBlank(cell string) bool {
	switch strings.ToLower(plain(cell)) {
	case "", "-", "--", "---", "/", `\`, "n/a", "na", "n.a.", "none", "null", "keine", "无":
		return true
	}
	return false
}

var (
	// grouped matches whole numbers with thousands separators.
	grouped = regexp.MustCompile(`^[-+]?[1-9]\d{0,2}([.,' ]\d{3})+$`)
	decimal = regexp.MustCompile(`^[-+]?(\d+[.,]?\d*|[.,]\d+)([eE][-+]?\d+)?$`)
	power   = regexp.MustCompile(`^10 ?(?:\^|\*\*) ?\(?([-+]?\d\d?)\)?$`)
	ungroup = strings.NewReplacer(".", "", ",", "", "'", "", " ", "")
)

// A decimalMark is "." or ",", or "" if a list has shown neither or both.
type decimalMark string

// markOf finds the mark by the numbers that can be read in one way only.
func markOf(s *section) decimalMark {
	seen := map[string]bool{}
	for _, row := range s.rows {
		for _, r := range []role{scaleRole, multiplierRole, divisorRole, offsetRole, unitRole, rawLowRole, rawHighRole, lowRole, highRole} {
			number := leadingNumber.FindString(plain(s.cell(row, r)))
			if i := strings.IndexAny(number, ".,"); i >= 0 && !grouped.MatchString(number) {
				seen[number[i:i+1]] = true
			}
		}
	}
	switch {
	case seen["."] == seen[","]:
		return ""
	case seen["."]:
		return "."
	}
	return ","
}

var leadingNumber = regexp.MustCompile(`^[-+]?[\d.,]*\d`)

// parse reads a number, a fraction or a power of ten.
func (mark decimalMark) parse(cell string) (float64, error) {
	text := strings.TrimSpace(plain(cell))
	if above, below, ok := strings.Cut(text, "/"); ok && !strings.Contains(below, "/") {
		a, errA := mark.parse(above)
		if b, errB := mark.parse(below); errA == nil && errB == nil && b != 0 {
			return a / b, nil
		}
	}
	if m := power.FindStringSubmatch(text); m != nil {
		text = "1e" + m[1]
	}
	if grouped.MatchString(text) {
		switch separator := text[len(text)-4 : len(text)-3]; {
		case !decimal.MatchString(text), mark != "" && separator != string(mark):
			text = ungroup.Replace(text)
		case mark == "":
			return 0, fmt.Errorf("%q may have a decimal mark or a thousands separator; write it without", cell)
		}
	}
	value, err := strconv.ParseFloat(strings.Replace(text, ",", ".", 1), 64)
	if err != nil || math.IsInf(value, 0) || !decimal.MatchString(text) {
		return 0, fmt.Errorf("%.40q is not a number", cell)
	}
	return value, nil
}

var wholeNumber = regexp.MustCompile(`^(\d{1,5})(?:[.,]0{1,2})?$`)

// parseWhole reads a small whole number, which a spreadsheet may show as 2.00.
func parseWhole(cell string) (int, bool) {
	m := wholeNumber.FindStringSubmatch(plain(cell))
	if m == nil {
		return 0, false
	}
	n, err := strconv.Atoi(m[1])
	return n, err == nil
}
