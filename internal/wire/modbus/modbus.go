// Package modbus reads and writes Modbus PDUs and their TCP envelope. Section
// numbers refer to the Modbus Application Protocol Specification V1.1b3.
package modbus

import (
	"encoding/binary"
	"fmt"
)

// Public function codes (section 5.1).
const (
	ReadCoils              = 1
	ReadDiscreteInputs     = 2
	ReadHoldingRegisters   = 3
	ReadInputRegisters     = 4
	WriteSingleCoil        = 5
	WriteSingleRegister    = 6
	ReadExceptionStatus    = 7
	Diagnostics            = 8
	GetCommEventCounter    = 11
	GetCommEventLog        = 12
	WriteMultipleCoils     = 15
	WriteMultipleRegisters = 16
	ReportServerID         = 17
	ReadFileRecord         = 20
	WriteFileRecord        = 21
	MaskWriteRegister      = 22
	ReadWriteRegisters     = 23
	ReadFIFOQueue          = 24
	EncapsulatedInterface  = 43

	// ReadDeviceID is the MEI type under EncapsulatedInterface (section 6.21).
	ReadDeviceID = 14
	// ExceptionFlag marks the function code of an exception reply (section 7).
	ExceptionFlag = 0x80
	// CoilOn is the value of WriteSingleCoil that sets a coil (section 6.5).
	CoilOn = 0xFF00
)

// Size limits.
const (
	MaxPDU               = 253  // section 4.1
	MaxReadBits          = 2000 // section 6.1
	MaxReadRegisters     = 125  // section 6.3
	MaxWriteBits         = 1968 // section 6.11
	MaxWriteRegisters    = 123  // section 6.12
	MaxCombinedRegisters = 121  // the write half of section 6.17
	AddressSpace         = 1 << 16
)

// An Exception is a Modbus exception code (section 7).
type Exception uint8

// The exception codes that the gateway gives itself.
const (
	IllegalFunction Exception = 0x01
	IllegalAddress  Exception = 0x02
	IllegalValue    Exception = 0x03
	DeviceFailure   Exception = 0x04
	DeviceBusy      Exception = 0x06
	PathUnavailable Exception = 0x0A
	TargetSilent    Exception = 0x0B
)

var exceptionNames = map[Exception]string{
	IllegalFunction: "illegal function",
	IllegalAddress:  "illegal data address",
	IllegalValue:    "illegal data value",
	DeviceFailure:   "device failure",
	0x05:            "acknowledge",
	DeviceBusy:      "device busy",
	0x08:            "memory parity error",
	PathUnavailable: "gateway path unavailable",
	TargetSilent:    "target device failed to respond",
}

func (e Exception) Error() string {
	if name, ok := exceptionNames[e]; ok {
		return fmt.Sprintf("exception %02X (%s)", uint8(e), name)
	}
	return fmt.Sprintf("exception %02X", uint8(e))
}

// AppendException appends the reply that refuses function with e.
func AppendException(dst []byte, function byte, e Exception) []byte {
	return append(dst, function|ExceptionFlag, byte(e))
}

// Word returns the big-endian 16-bit number at data[i:].
func Word(data []byte, i int) int { return int(binary.BigEndian.Uint16(data[i:])) }

// Bit reports bit i of packed coils, the first being the lowest of data[0].
func Bit(data []byte, i int) bool { return data[i/8]>>(i%8)&1 == 1 }

// SetBit sets bit i of packed coils.
func SetBit(data []byte, i int) { data[i/8] |= 1 << (i % 8) }

// PackedLen is the number of bytes that hold n coils.
func PackedLen(n int) int { return (n + 7) / 8 }

// Cell returns item i of packed bits, or of registers.
func Cell(data []byte, i int, bits bool) int {
	if bits {
		return int(data[i/8] >> (i % 8) & 1)
	}
	return Word(data, 2*i)
}
