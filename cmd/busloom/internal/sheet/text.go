package sheet

import (
	"regexp"
	"strings"
)

// sampleRows are enough to get past any title to the header.
const sampleRows = 200

// separatorLine is how a file tells Excel its separator.
var separatorLine = regexp.MustCompile(`^"?(?i:sep)=([,;\t|])"?[,;\t]*\n`)

func readText(text string, rate func([]Row) int) ([]Row, error) {
	if m := separatorLine.FindStringSubmatch(text); m != nil {
		return split("\n"+text[len(m[0]):], m[1][0], maxRows+2)
	}
	best, bestRating := byte(','), -1
	for _, separator := range []byte(",;\t|") {
		sample, _ := split(text, separator, sampleRows) // the whole reading reports it
		if rating := rate(sample); rating > bestRating {
			best, bestRating = separator, rating
		}
	}
	return split(text, best, maxRows+2)
}

// split reads up to limit rows. Unlike encoding/csv it takes a quote that is not
// properly closed for text, so that one slip cannot swallow the rows after it.
func split(text string, separator byte, limit int) (rows []Row, err error) {
	var cells []string
	ends := string(separator) + "\n"
	for line, first := 1, 1; len(rows) < limit && err == nil; {
		cell, n, ok := quoted(text, separator)
		if !ok {
			if n = strings.IndexAny(text, ends); n < 0 {
				n = len(text)
			}
			cell = text[:n]
		}
		if len(cells) <= maxColumns {
			cells = append(cells, cell)
		} else if cell != "" {
			return rows, errTooWide
		}
		line += strings.Count(text[:n], "\n")
		if n == len(text) {
			return appendRow(rows, first, cells)
		}
		if text[n] == '\n' {
			rows, err = appendRow(rows, first, cells)
			line++
			cells, first = cells[:0], line
		}
		text = text[n+1:]
	}
	return rows, err
}

// quoted returns the cell in quotes at the start of text, and the index of what ends it.
func quoted(text string, separator byte) (cell string, end int, ok bool) {
	body, ok := strings.CutPrefix(strings.TrimLeft(text, " "), `"`)
	for i := 0; ok; i += 2 {
		next := strings.IndexByte(body[i:], '"')
		if next < 0 {
			break
		}
		if i += next; !strings.HasPrefix(body[i:], `""`) {
			rest := strings.TrimLeft(body[i+1:], " ")
			return strings.ReplaceAll(body[:i], `""`, `"`), len(text) - len(rest), rest == "" || rest[0] == separator || rest[0] == '\n'
		}
	}
	return "", 0, false
}
