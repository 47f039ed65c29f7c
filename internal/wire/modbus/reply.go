package modbus

import "bytes"

// ReplyHead is how every reply starts that is no exception: with the function,
// then the byte count or whatever the reply repeats.
func (r *Request) ReplyHead() []byte {
	if r.malformed {
		return r.PDU[:1]
	}
	switch r.Function() {
	case ReadCoils, ReadDiscreteInputs:
		return []byte{r.Function(), byte(PackedLen(r.Read.Count))}
	case ReadHoldingRegisters, ReadInputRegisters, ReadWriteRegisters:
		return []byte{r.Function(), byte(r.registerLen() * r.Read.Count)}
	case Diagnostics:
		if Word(r.PDU, 1) == 0 {
			return r.PDU
		}
		return r.PDU[:3]
	case EncapsulatedInterface:
		return r.PDU[:2]
	}
	if acknowledgement := r.Acknowledgement(); acknowledgement != nil {
		return acknowledgement
	}
	return r.PDU[:1]
}

// MayAnswer reports whether a reply that starts with head can belong to the request.
func (r *Request) MayAnswer(head []byte) bool {
	if len(head) == 0 || head[0] == r.Function()|ExceptionFlag {
		return true
	}
	want := r.ReplyHead()
	n := min(len(head), len(want))
	return bytes.Equal(head[:n], want[:n])
}

// ReplyLength is like the function of that name, and also knows that a
// reply to diagnostics, or to the writing of one wide register, is as long as its request.
func (r *Request) ReplyLength(head []byte) int {
	if len(head) > 0 && head[0] == Diagnostics && r.Function() == Diagnostics && !r.malformed && Word(r.PDU, 1) <= 0x14 {
		return len(r.PDU)
	}
	if len(head) > 0 && head[0] == WriteSingleRegister && r.Function() == WriteSingleRegister && r.wide {
		return len(r.PDU)
	}
	return ReplyLength(head)
}

// AnsweredBy reports whether pdu is a whole reply to the request.
func (r *Request) AnsweredBy(pdu []byte) bool {
	if len(pdu) == 0 || len(pdu) > MaxPDU || !r.MayAnswer(pdu) {
		return false
	}
	if len(pdu) == 1 { // only a vendor function can be answered by its bare code
		return ReplyLength([]byte{pdu[0], ReadDeviceID}) == UnknownLength && pdu[0] != Diagnostics
	}
	n := r.ReplyLength(pdu)
	return n == UnknownLength || n == len(pdu)
}

// MayMirror reports whether a good reply can be a copy of the request, so that
// it cannot be told from an adapter's echo.
func (r *Request) MayMirror() bool {
	return len(r.Acknowledgement()) == len(r.PDU) || RequestLength(r.PDU) == UnknownLength || r.malformed && r.Changes()
}

// ExceptionIn returns the exception that a non-empty PDU carries, if any.
func ExceptionIn(pdu []byte) (Exception, bool) {
	if pdu[0]&ExceptionFlag == 0 || len(pdu) < 2 {
		return 0, false
	}
	return Exception(pdu[1]), true
}
