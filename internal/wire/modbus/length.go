package modbus

// Results of RequestLength and ReplyLength other than a length.
const (
	NeedMore      = 0  // the head is too short to tell
	UnknownLength = -1 // the function does not say how long its PDU is
)

// RequestLength returns the length of the request PDU that starts with head.
func RequestLength(head []byte) int {
	if len(head) == 0 {
		return NeedMore
	}
	switch head[0] {
	case ReadExceptionStatus, GetCommEventCounter, GetCommEventLog, ReportServerID:
		return 1
	case ReadFIFOQueue:
		return 3
	case ReadCoils, ReadDiscreteInputs, ReadHoldingRegisters, ReadInputRegisters,
		WriteSingleCoil, WriteSingleRegister:
		return 5
	case MaskWriteRegister:
		return 7
	case ReadFileRecord, WriteFileRecord:
		return counted(head, 1)
	case WriteMultipleCoils, WriteMultipleRegisters:
		return counted(head, 5)
	case ReadWriteRegisters:
		return counted(head, 9)
	case EncapsulatedInterface:
		if len(head) < 2 {
			return NeedMore
		}
		if head[1] == ReadDeviceID {
			return 4
		}
	}
	return UnknownLength
}

// ReplyLength returns the length of the reply PDU that starts with head.
func ReplyLength(head []byte) int {
	if len(head) < 2 {
		return NeedMore
	}
	if head[0]&ExceptionFlag != 0 {
		return 2
	}
	switch head[0] {
	case ReadExceptionStatus:
		return 2
	case WriteSingleCoil, WriteSingleRegister, GetCommEventCounter,
		WriteMultipleCoils, WriteMultipleRegisters:
		return 5
	case MaskWriteRegister:
		return 7
	case ReadCoils, ReadDiscreteInputs, ReadHoldingRegisters, ReadInputRegisters,
		GetCommEventLog, ReportServerID, ReadFileRecord, WriteFileRecord, ReadWriteRegisters:
		return counted(head, 1)
	case ReadFIFOQueue: // a 16-bit byte count whose high byte is always 0
		return counted(head, 2)
	case EncapsulatedInterface:
		if head[1] == ReadDeviceID {
			return deviceIDLength(head)
		}
	}
	return UnknownLength
}

// counted measures a PDU that ends in as many bytes as head[i] says.
func counted(head []byte, i int) int {
	if len(head) <= i {
		return NeedMore
	}
	return i + 1 + int(head[i])
}

func deviceIDLength(head []byte) int {
	n := deviceIDHeader
	if len(head) < n {
		return NeedMore
	}
	for range head[n-1] {
		if n = counted(head, n+1); n == NeedMore {
			return NeedMore
		}
	}
	return n
}
