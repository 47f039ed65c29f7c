package textcmd

import (
	"fmt"

	"github.com/busloom/busloom/internal/wire/checksum"
)

// A Check is the way in which {check} is worked out and spelt.
type Check string

// The checks.
const (
	SumHex  Check = "sum-hex"  // the sum of the bytes modulo 256, in two hex digits
	SumDec  Check = "sum-dec"  // the same in three decimal digits
	XORHex  Check = "xor-hex"  // the XOR of the bytes, in two hex digits
	XORByte Check = "xor-byte" // the same as one byte
)

func (c Check) of(covered []byte) string {
	switch c {
	case SumHex:
		return fmt.Sprintf("%02X", checksum.Sum(covered))
	case SumDec:
		return fmt.Sprintf("%03d", checksum.Sum(covered))
	case XORHex:
		return fmt.Sprintf("%02X", checksum.XOR(covered))
	case XORByte:
		return string([]byte{checksum.XOR(covered)})
	}
	return ""
}

// width is 0 for an unknown check.
func (c Check) width() int { return len(c.of(nil)) }

// A coverage follows the marks of a template through a frame.
type coverage struct {
	from, to int
	closed   bool
}

// note is called for each part up to the check, with its place in the frame.
func (c *coverage) note(p part, at int) {
	if p.kind == checkFrom {
		c.from = at
	}
	if !c.closed {
		c.to, c.closed = at, p.kind == checkTo
	}
}
