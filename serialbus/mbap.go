package serialbus

import (
	"bytes"
	"fmt"
	"time"

	"github.com/busloom/busloom/internal/wire/modbus"
)

// mbap frames are those of Modbus TCP and UDP. Their transaction id tells a late
// reply from the awaited one, and finds it again behind a converter's heartbeat.
type mbap struct{}

func (mbap) encode(t *transmission) []byte {
	return modbus.ADU{Transaction: t.id, Unit: t.Device.Address, PDU: t.Data}.Append(nil)
}

func (mbap) length(_ Device, n int) int { return modbus.HeaderLen + n }

func (mbap) longestPause() time.Duration { return 0 }

func (mbap) judge(t *transmission, in []byte, settled bool) verdict {
	head := []byte{byte(t.id >> 8), byte(t.id), 0, 0}
	ours := bytes.HasPrefix(in, head) || bytes.HasPrefix(head, in)
	const exceptionLen = modbus.HeaderLen + 2
	adu, n, err := modbus.SplitADU(in)
	switch {
	case ours && len(in) < exceptionLen && (n == 0 || in[n-1]&modbus.ExceptionFlag != 0):
		return needMore
	case ours && in[modbus.HeaderLen] == t.Data[0]|modbus.ExceptionFlag: // devices get its length field wrong
		adu, n = modbus.ADU{Unit: in[modbus.HeaderLen-1], PDU: in[modbus.HeaderLen:exceptionLen]}, exceptionLen
	case err != nil, n == 0 && !ours && settled:
		return oneNoise
	case n == 0 && ours:
		return needMore
	case n == 0:
		return needSilence
	case !ours:
		return verdict{kind: Foreign, n: n, hint: fmt.Sprintf(
			"a reply came with transaction id %d in place of %d; the remote device must repeat the request's id, and answer within the timeout", adu.Transaction, t.id)}
	}
	// Units 0 and 255 mean the remote device itself, whatever it calls itself.
	if address := t.Device.Address; t.Device.Lenient || address == 0 || address == 255 {
		adu.Unit = address
	}
	return modbusVerdict(t, n, adu.Unit, bytes.Clone(adu.PDU))
}
