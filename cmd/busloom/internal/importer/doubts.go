package importer

import (
	"errors"
	"fmt"
	"strings"
)

// A doubt is something that is never guessed.
type doubt int

const (
	addressDoubt doubt = iota
	tableDoubt
	scaleDoubt
	orderDoubt
)

var questions = [...]string{
	addressDoubt: "--addresses wire|reference",
	tableDoubt:   "--table holding|input|coil|discrete",
	scaleDoubt:   "--scale multiply|divide",
	orderDoubt:   "--order ABCD|CDAB|BADC|DCBA",
}

// doubt notes that a row needs a flag that was not given. Reading goes on, to find the others.
func (im *importer) doubt(d doubt, e *entry, format string, args ...any) {
	if im.doubts[d] == "" {
		im.doubts[d] = fmt.Sprintf("line %d: ", e.row.Line) + fmt.Sprintf(format, args...)
	}
}

// overruled notes a flag that differs from what the list says.
func (im *importer) overruled(d doubt) {
	flag, _, _ := strings.Cut(questions[d], " ")
	im.note("%s was not used for the rows where the list says otherwise.", flag)
}

// ask returns all doubts as one error, or nil.
func (im *importer) ask() error {
	var message string
	for d, example := range im.doubts {
		if example != "" {
			message += fmt.Sprintf("\n  %s\n      %s", questions[d], example)
		}
	}
	if message == "" {
		return nil
	}
	return errors.New("the list leaves this open, and a guess could give wrong values; look in the device's manual, and add:" + message)
}
