package modbus

import "encoding/binary"

// A Span is a run of addresses in one table.
type Span struct{ Start, Count int }

// A Request is a request PDU whose length and quantities have been checked.
type Request struct {
	PDU   []byte
	Read  Span   // functions 1-4 and 23
	Write Span   // functions 5, 6, 15, 16, 22 and 23
	Data  []byte // packed bits or registers to write; for 22, the AND and OR masks

	malformed bool
	wide      bool // each register has four bytes
}

// Function returns the function code.
func (r *Request) Function() byte { return r.PDU[0] }

// ParseRequest checks a non-empty PDU against section 6; the error is the
// Exception to answer with. The contents of vendor functions pass unchecked.
// The result refers to pdu. After an error it is like that for a vendor function.
func ParseRequest(pdu []byte) (Request, error) { return ParseSized(pdu, false) }

// ParseSized is ParseRequest for a device whose registers may be wide: they then
// have four bytes in functions 3, 4, 6 and 16, as in Enron Modbus.
func ParseSized(pdu []byte, wide bool) (Request, error) {
	r, err := parseRequest(pdu, wide)
	if err != nil {
		return Request{PDU: pdu, malformed: true}, err
	}
	return r, nil
}

// registerLen is how many bytes a register has.
func (r *Request) registerLen() int {
	if r.wide {
		return 4
	}
	return 2
}

func parseRequest(pdu []byte, wide bool) (Request, error) {
	r := Request{PDU: pdu, wide: wide}
	if pdu[0] == 0 || pdu[0]&ExceptionFlag != 0 {
		return r, IllegalFunction
	}
	n := RequestLength(pdu)
	if pdu[0] == WriteSingleRegister {
		n += r.registerLen() - 2
	}
	if n != UnknownLength && n != len(pdu) {
		return r, IllegalValue
	}
	valid := true
	switch pdu[0] {
	case ReadCoils, ReadDiscreteInputs:
		r.Read, valid = span(pdu, 1, MaxReadBits)
	case ReadHoldingRegisters, ReadInputRegisters:
		r.Read, valid = span(pdu, 1, 2*MaxReadRegisters/r.registerLen())
	case WriteSingleCoil:
		// The value's high byte, FF or 00, doubles as one packed bit.
		r.Write, r.Data = Span{Word(pdu, 1), 1}, pdu[3:4]
		valid = Word(pdu, 3) == CoilOn || Word(pdu, 3) == 0
	case WriteSingleRegister, MaskWriteRegister:
		r.Write, r.Data = Span{Word(pdu, 1), 1}, pdu[3:]
	case WriteMultipleCoils:
		r.Write, valid = span(pdu, 1, MaxWriteBits)
		r.Data = pdu[6:]
		valid = valid && len(r.Data) == PackedLen(r.Write.Count)
	case WriteMultipleRegisters:
		r.Write, valid = span(pdu, 1, MaxWriteRegisters)
		r.Data = pdu[6:]
		valid = valid && len(r.Data) == r.registerLen()*r.Write.Count
	case ReadWriteRegisters:
		var validRead bool
		r.Read, validRead = span(pdu, 1, MaxReadRegisters)
		r.Write, valid = span(pdu, 5, MaxCombinedRegisters)
		r.Data = pdu[10:]
		valid = valid && validRead && len(r.Data) == 2*r.Write.Count
	case Diagnostics:
		valid = len(pdu) >= 3
	}
	switch {
	case !valid:
		return r, IllegalValue
	case r.Read.Start+r.Read.Count > AddressSpace, r.Write.Start+r.Write.Count > AddressSpace:
		return r, IllegalAddress
	}
	return r, nil
}

func span(pdu []byte, i, limit int) (Span, bool) {
	s := Span{Word(pdu, i), Word(pdu, i+2)}
	return s, 1 <= s.Count && s.Count <= limit
}

// Changes reports whether the request may change anything in a device. Every
// function that is not known to be harmless does.
func (r *Request) Changes() bool {
	if r.malformed {
		return r.Function() == 0 || r.Function() > ReadInputRegisters
	}
	switch r.Function() {
	case ReadCoils, ReadDiscreteInputs, ReadHoldingRegisters, ReadInputRegisters,
		ReadExceptionStatus, GetCommEventCounter, GetCommEventLog, ReportServerID,
		ReadFileRecord, ReadFIFOQueue:
		return false
	case Diagnostics: // section 6.8.1: the echo, the diagnostic register and the counters
		sub := Word(r.PDU, 1)
		return sub != 0 && sub != 2 && (sub < 0x0B || sub > 0x12)
	case EncapsulatedInterface:
		return r.PDU[1] != ReadDeviceID
	}
	return true
}

// Acknowledgement returns the reply that confirms a plain write, or nil if the
// function's reply has to come from a device.
func (r *Request) Acknowledgement() []byte {
	if r.malformed {
		return nil
	}
	switch r.Function() {
	case WriteSingleCoil, WriteSingleRegister, MaskWriteRegister, WriteFileRecord:
		return r.PDU
	case WriteMultipleCoils, WriteMultipleRegisters:
		return r.PDU[:5]
	}
	return nil
}

// NewRequest builds the PDU of functions 1-6: an address, then a quantity or a value.
func NewRequest(function byte, address, word int) []byte {
	pdu := binary.BigEndian.AppendUint16([]byte{function}, uint16(address))
	return binary.BigEndian.AppendUint16(pdu, uint16(word))
}

// WriteFunction returns the function that writes one or several bits or registers.
func WriteFunction(bits, single bool) byte {
	switch {
	case bits && single:
		return WriteSingleCoil
	case bits:
		return WriteMultipleCoils
	case single:
		return WriteSingleRegister
	}
	return WriteMultipleRegisters
}

// NewWrite builds the PDU that writes packed bits or registers with function
// 5, 6, 15 or 16.
func NewWrite(function byte, to Span, data []byte) []byte {
	switch function {
	case WriteSingleCoil:
		return NewRequest(function, to.Start, CoilOn*int(data[0]&1))
	case WriteSingleRegister:
		return append(NewRequest(function, to.Start, 0)[:3], data...)
	}
	return append(append(NewRequest(function, to.Start, to.Count), byte(len(data))), data...)
}

// ApplyMasks returns a register after function 22 with masks, its Data (section 6.16).
func ApplyMasks(register uint16, masks []byte) uint16 {
	and, or := uint16(Word(masks, 0)), uint16(Word(masks, 2))
	return register&and | or&^and
}
