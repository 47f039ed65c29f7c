package modbus

import (
	"encoding/binary"
	"encoding/hex"
	"fmt"

	"github.com/busloom/busloom/internal/wire/checksum"
)

// Sizes of the serial frames (Modbus over Serial Line V1.02, section 2.5).
const (
	RTUOverhead = 3 // address and CRC
	MaxRTU      = MaxPDU + RTUOverhead
	MaxASCII    = 513
)

// RTUFrame returns an address, a PDU and their CRC.
func RTUFrame(address uint8, pdu []byte) []byte {
	frame := append(append(make([]byte, 0, len(pdu)+RTUOverhead), address), pdu...)
	return binary.LittleEndian.AppendUint16(frame, checksum.CRC(frame))
}

// ASCIIFrame returns a colon, then address, PDU and LRC in hex, then CR LF.
func ASCIIFrame(address uint8, pdu []byte) []byte {
	body := append([]byte{address}, pdu...)
	return fmt.Appendf(nil, ":%X%02X\r\n", body, checksum.LRC(body))
}

// DecodeASCII reads what stands between a frame's colon and its CR LF. The PDU is
// nil unless that is intact.
func DecodeASCII(digits []byte) (address uint8, pdu []byte) {
	body, err := hex.AppendDecode(nil, digits)
	if err != nil || len(body) < 3 || len(body) > MaxPDU+2 || checksum.LRC(body) != 0 {
		return 0, nil
	}
	return body[0], body[1 : len(body)-1]
}

// IsPadding reports what a transceiver makes of a line that changes direction.
func IsPadding(b byte) bool { return b == 0x00 || b == 0xFF }
