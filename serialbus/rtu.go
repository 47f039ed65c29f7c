package serialbus

import (
	"encoding/binary"
	"math/bits"

	"github.com/busloom/busloom/internal/wire/checksum"
	"github.com/busloom/busloom/internal/wire/modbus"
)

// rtu frames are an address, a PDU and a CRC. They end by their length, since
// USB adapters and serial servers do not preserve silences.
type rtu struct{}

const (
	rtuOverhead = 3
	rtuMaxFrame = modbus.MaxPDU + rtuOverhead
)

func (rtu) encode(j *job) []byte {
	frame := append([]byte{j.Device.Address}, j.Data...)
	return binary.LittleEndian.AppendUint16(frame, checksum.CRC(frame))
}

func (rtu) judge(j *job, in []byte, settled bool) verdict {
	if in[0] != j.Device.Address || !j.modbus.MayAnswer(in[1:]) {
		return judgeForeignRTU(in, settled)
	}
	length := j.modbus.ReplyLength(in[1:])
	n := length + rtuOverhead
	switch {
	case length == modbus.UnknownLength:
		return judgeVendorRTU(j, in, settled)
	case length == modbus.NeedMore, len(in) < n:
		return needMore
	case checksum.CRC(in[:n]) == 0:
		return modbusVerdict(j, n, in[0], in[1:n-2])
	}
	// The true reply may start inside these bytes, so only one is given up.
	v := verdict{kind: Corrupt, n: 1}
	if bits.ReverseBytes16(checksum.CRC(in[:n-2])) == binary.LittleEndian.Uint16(in[n-2:]) {
		v.hint = hintReversedCRC
	}
	return v
}

// judgeForeignRTU skips another transaction's frame whole, so that its data is
// not searched for the reply.
func judgeForeignRTU(in []byte, settled bool) verdict {
	length := modbus.ReplyLength(in[1:])
	n := length + rtuOverhead
	switch {
	case isPadding(in[0]), length == modbus.UnknownLength, n > rtuMaxFrame:
		return oneNoise
	case length == modbus.NeedMore, len(in) < n:
		if !settled {
			return needSilence
		}
	case checksum.CRC(in[:n]) == 0:
		return verdict{kind: Foreign, n: n}
	}
	return oneNoise
}

// judgeVendorRTU ends a frame of unknown length by a valid CRC and silence. A 00
// behind a frame leaves its CRC valid, so only the line's habit can tell whether
// a last 00 belongs to it.
func judgeVendorRTU(j *job, in []byte, settled bool) verdict {
	n := len(in)
	if j.padded && in[n-1] == 0 && checksum.CRC(in[:n-1]) == 0 {
		n--
	}
	for ; settled && n > rtuOverhead; n-- {
		if checksum.CRC(in[:n]) == 0 {
			return modbusVerdict(j, n, in[0], in[1:n-2])
		}
		if !isPadding(in[n-1]) {
			break
		}
	}
	if len(in) > maxFrame {
		return oneNoise
	}
	return needMore
}

// isPadding reports what a transceiver makes of a line that changes direction.
func isPadding(b byte) bool { return b == 0x00 || b == 0xFF }
