package serialbus

import (
	"bytes"
	"time"

	"github.com/busloom/busloom/internal/wire/modbus"
)

// ascii frames are a colon, then address, PDU and LRC in hex, then CR LF.
type ascii struct{}

func (ascii) encode(t *transmission) []byte {
	return modbus.ASCIIFrame(t.Device.Address, t.Data)
}

func (ascii) length(_ Device, n int) int { return len(":AALL\r\n") + 2*n }

// longestPause is that of Modbus over Serial Line V1.02, section 2.5.2.1.
func (ascii) longestPause() time.Duration { return time.Second }

func (ascii) judge(t *transmission, in []byte, _ bool) verdict {
	// Some devices start their replies with >. Then only the LRC shows that it is one.
	if in[0] != ':' && in[0] != '>' {
		return oneNoise
	}
	rest := bytes.TrimLeft(in[1:], "0123456789ABCDEFabcdef")
	digits := in[1 : len(in)-len(rest)]
	n := len(digits) + len(":\r\n")
	switch {
	case n > maxFrame:
		return oneNoise
	case len(rest) == 0, string(rest) == "\r":
		return needMore
	case !bytes.HasPrefix(rest, []byte("\r\n")):
		return oneNoise
	}
	switch address, pdu := modbus.DecodeASCII(digits); {
	case pdu != nil:
		return modbusVerdict(t, n, address, pdu)
	case in[0] == '>':
		return oneNoise
	}
	return verdict{kind: Corrupt, n: n}
}
