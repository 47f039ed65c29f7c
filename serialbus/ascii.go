package serialbus

import (
	"bytes"
	"encoding/hex"
	"fmt"

	"github.com/busloom/busloom/internal/wire/checksum"
)

// ascii frames are a colon, then address, PDU and LRC in hex, then CR LF.
type ascii struct{}

func (ascii) encode(j *job) []byte {
	body := append([]byte{j.Device.Address}, j.Data...)
	return fmt.Appendf(nil, ":%X%02X\r\n", body, checksum.LRC(body))
}

func (ascii) judge(j *job, in []byte, _ bool) verdict {
	if in[0] != ':' {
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
	body, err := hex.AppendDecode(nil, digits)
	if err != nil || len(body) < 3 || checksum.LRC(body) != 0 {
		return verdict{kind: Corrupt, n: n}
	}
	return modbusVerdict(j, n, body[0], body[1:len(body)-1])
}
