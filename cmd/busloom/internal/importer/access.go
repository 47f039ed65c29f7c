package importer

import (
	"slices"
	"strings"
)

var (
	readWords  = strings.Fields("r ro read readonly rd lesen nurlesen 只读 读 可读")
	writeWords = strings.Fields("rw rdwr rwc wr w wo readwrite readandwrite write writeonly lesenschreiben schreiben ls 读写 可读写 可读可写 只写 写 可写")
	yesWords   = strings.Fields("yes y true 1 10 x ja wahr 是")
)

func isAccessWord(cell string) bool {
	return slices.Contains(readWords, fold(cell)) || slices.Contains(writeWords, fold(cell))
}

func isYes(cell string) bool { return slices.Contains(yesWords, fold(cell)) }

// isReadOnly reads a row's access. Where a list has such a column, only its word allows writing.
func isReadOnly(cell, heading string) bool {
	switch {
	case isAccessWord(cell):
		return slices.Contains(readWords, fold(cell))
	case heading == "readonly":
		return isYes(cell)
	}
	return !isYes(cell) || !containsAny(heading, "writ", "schreib", "写", "rw")
}
