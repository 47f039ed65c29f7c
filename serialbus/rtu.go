package serialbus

import (
	"bytes"
	"encoding/binary"
	"math/bits"
	"time"

	"github.com/busloom/busloom/internal/wire/checksum"
	"github.com/busloom/busloom/internal/wire/modbus"
)

// rtu frames are an address, a PDU and a CRC. They end by their length, since
// USB adapters and serial servers do not preserve silences.
type rtu struct{}

func (rtu) encode(t *transmission) []byte {
	return modbus.RTUFrame(t.Device.Address, t.Data)
}

func (rtu) length(_ Device, n int) int { return n + modbus.RTUOverhead }

func (rtu) longestPause() time.Duration { return 0 }

func (rtu) judge(t *transmission, in []byte, settled bool) verdict {
	ours := in[0] == t.Device.Address
	switch {
	case ours && t.Device.Lenient && (len(in) == 1 || in[1]&^modbus.ExceptionFlag == t.Data[0]&^modbus.ExceptionFlag):
		// Only what has the standard's form need not wait for the silence.
		v := judgeByLength(t, in, modbus.ReplyLength(in[1:]))
		if v.kind == Refusal || v.kind == Reply && t.modbus.AnsweredBy(v.data) {
			return v
		}
		return judgeBySilence(t, in, settled)
	case !ours || t.Device.Lenient || !t.modbus.MayAnswer(in[1:]):
		return judgeForeignRTU(t, in, settled)
	}
	length := t.modbus.ReplyLength(in[1:])
	if length == modbus.UnknownLength {
		return judgeBySilence(t, in, settled)
	}
	return judgeByLength(t, in, length)
}

func judgeByLength(t *transmission, in []byte, length int) verdict {
	n := length + modbus.RTUOverhead
	switch {
	case length <= modbus.NeedMore:
		return needMore
	case len(in) < n:
		return verdict{kind: incomplete, n: n}
	case checksum.CRC(in[:n]) == 0:
		return rtuVerdict(t, in[:n])
	}
	// The true reply may start inside these bytes, so only one is given up.
	v := verdict{kind: Corrupt, n: 1}
	if bits.ReverseBytes16(checksum.CRC(in[:n-2])) == binary.LittleEndian.Uint16(in[n-2:]) {
		v.hint = hintReversedCRC
	}
	return v
}

func rtuVerdict(t *transmission, frame []byte) verdict {
	return modbusVerdict(t, len(frame), frame[0], bytes.Clone(frame[1:len(frame)-2]))
}

// judgeForeignRTU skips another transaction's frame whole, so that its data is
// not searched for the reply.
func judgeForeignRTU(t *transmission, in []byte, settled bool) verdict {
	length := modbus.ReplyLength(in[1:])
	n := length + modbus.RTUOverhead
	switch {
	case modbus.IsPadding(in[0]), length == modbus.UnknownLength, n > modbus.MaxRTU:
		return oneNoise
	case length == modbus.NeedMore, len(in) < n:
		if !settled {
			return needSilence
		}
	case checksum.CRC(in[:n]) == 0:
		return rtuVerdict(t, in[:n])
	}
	return oneNoise
}

// judgeBySilence ends a frame of unknown length by a valid CRC and silence. A 00
// behind a frame leaves its CRC valid, so only the line's habit can tell whether
// a last 00 belongs to it.
func judgeBySilence(t *transmission, in []byte, settled bool) verdict {
	n := len(in)
	if t.padded && in[n-1] == 0 && checksum.CRC(in[:n-1]) == 0 {
		n--
	}
	for ; settled && n > modbus.RTUOverhead; n-- {
		if n <= modbus.MaxRTU && checksum.CRC(in[:n]) == 0 {
			return rtuVerdict(t, in[:n])
		}
		if !modbus.IsPadding(in[n-1]) {
			break
		}
	}
	if len(in) > maxFrame {
		return oneNoise
	}
	return needMore
}
