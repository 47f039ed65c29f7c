package modbus

import (
	"encoding/binary"
	"errors"

	"github.com/busloom/busloom/internal/wire/checksum"
)

// Sizes of the TCP envelope (Modbus Messaging on TCP/IP V1.0b, section 3.1.3).
const (
	HeaderLen = 7
	MaxADU    = HeaderLen + MaxPDU
)

// ErrNotModbus reports a stream that has lost its framing, or never had it.
var ErrNotModbus = errors.New("not Modbus TCP: wrong protocol id or length")

// An ADU is a PDU in its TCP envelope.
type ADU struct {
	Transaction uint16
	Unit        uint8
	PDU         []byte
}

// SplitADU takes the first ADU off a stream and returns its length, which is 0
// while it is incomplete. The PDU is not empty, and refers to stream.
func SplitADU(stream []byte) (ADU, int, error) {
	if len(stream) >= 4 && Word(stream, 2) != 0 {
		return ADU{}, 0, ErrNotModbus
	}
	if len(stream) < HeaderLen-1 {
		return ADU{}, 0, nil
	}
	n := HeaderLen - 1 + Word(stream, 4)
	if n <= HeaderLen || n > MaxADU {
		return ADU{}, 0, ErrNotModbus
	}
	if len(stream) < n {
		return ADU{}, 0, nil
	}
	return ADU{uint16(Word(stream, 0)), stream[6], stream[HeaderLen:n]}, n, nil
}

// Append appends the ADU as it goes on the wire.
func (a ADU) Append(dst []byte) []byte {
	dst = binary.BigEndian.AppendUint16(dst, a.Transaction)
	dst = append(dst, 0, 0, 0, byte(1+len(a.PDU)), a.Unit)
	return append(dst, a.PDU...)
}

// StartsWithRTU reports whether a stream starts with a request in an RTU frame.
// Some of those pass for an ADU, or for the start of one.
func StartsWithRTU(stream []byte) bool {
	if len(stream) == 0 {
		return false
	}
	length := RequestLength(stream[1:])
	n := length + RTUOverhead
	if length <= NeedMore || len(stream) < max(n, HeaderLen+1) || checksum.CRC(stream[:n]) != 0 {
		return false
	}
	// One true ADU in 65,536 has that CRC by chance, and is then whole and longer.
	adu, whole, _ := SplitADU(stream)
	return whole <= n || RequestLength(adu.PDU) != len(adu.PDU)
}
