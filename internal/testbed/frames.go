// Package testbed holds what tests and the benchmark put on the far end of a
// line. It shares no code with the product, so that it can judge it.
package testbed

import (
	"encoding/hex"
	"fmt"
	"strings"
)

// Bytes reads a frame as tests write it: text if it ends in CR or LF, else hex.
func Bytes(frame string) []byte {
	if strings.HasSuffix(frame, "\r") || strings.HasSuffix(frame, "\n") {
		return []byte(frame)
	}
	data, err := hex.DecodeString(strings.Join(strings.Fields(frame), ""))
	if err != nil {
		panic(fmt.Sprintf("frame %q: %v", frame, err))
	}
	return data
}

// Spell is the inverse of Bytes.
func Spell(frame []byte) string {
	text := string(frame)
	body := strings.TrimRight(text, "\r\n")
	if body != text && !strings.ContainsFunc(body, func(r rune) bool { return r < ' ' || r > '~' }) {
		return text
	}
	return Hex(frame)
}

// Hex spells bytes as manuals do.
func Hex(data []byte) string { return fmt.Sprintf("% X", data) }

// RTU adds the CRC to an address and PDU in hex, bit by bit as in appendix B of
// Modbus over Serial Line V1.02.
func RTU(body string) string {
	data := Bytes(body)
	crc := 0xFFFF
	for _, b := range data {
		crc ^= int(b)
		for range 8 {
			if carry := crc & 1; carry == 1 {
				crc = crc>>1 ^ 0xA001
			} else {
				crc >>= 1
			}
		}
	}
	return Hex(append(data, byte(crc), byte(crc>>8)))
}

// ASCII frames an address and PDU in hex for Modbus ASCII.
func ASCII(body string) string {
	data := Bytes(body)
	return fmt.Sprintf(":%X%02X\r\n", data, (256-sum(data))%256)
}

// Summed adds the checksum and CR to a text command or reply.
func Summed(text string) string { return fmt.Sprintf("%s%02X\r", text, sum([]byte(text))) }

func sum(data []byte) (total int) {
	for _, b := range data {
		total = (total + int(b)) % 256
	}
	return total
}
