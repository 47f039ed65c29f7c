// Package checksum computes the check values of the serial protocols.
package checksum

var crcTable = func() (table [256]uint16) {
	for i := range table {
		crc := uint16(i)
		for range 8 {
			crc = crc>>1 ^ 0xA001*(crc&1)
		}
		table[i] = crc
	}
	return table
}()

// CRC is the Modbus RTU check value. It is sent low byte first, and the CRC of
// an intact frame, check value included, is 0.
func CRC(data []byte) uint16 {
	crc := uint16(0xFFFF)
	for _, b := range data {
		crc = crc>>8 ^ crcTable[byte(crc)^b]
	}
	return crc
}

// LRC is the Modbus ASCII check value. The LRC of an intact frame's bytes,
// check value included, is 0.
func LRC(data []byte) byte { return -Sum(data) }

// Sum is the check value of ZLG and ADAM frames.
func Sum(data []byte) (sum byte) {
	for _, b := range data {
		sum += b
	}
	return sum
}

// XOR is the check value of NMEA 0183 and of many other text protocols.
func XOR(data []byte) (sum byte) {
	for _, b := range data {
		sum ^= b
	}
	return sum
}
