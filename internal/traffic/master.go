package traffic

import (
	"fmt"
	"time"

	"github.com/busloom/busloom/internal/wire/modbus"
	"github.com/busloom/busloom/serialbus"
)

// A MasterFrame is a master's request, or the gateway's response.
type MasterFrame struct {
	Time             time.Time
	Listener, Client string
	Protocol         serialbus.Protocol // of serial frames; empty for the envelope of Modbus TCP
	modbus.ADU                          // serial frames are given a transaction id
	Response         bool
	Request          []byte // the PDU that a response answers; nil if that has been forgotten
}

// Kind is "request" or "response".
func (f *MasterFrame) Kind() string {
	if f.Response {
		return "response"
	}
	return "request"
}

// Bytes spells out the frame in its listener's framing, without any encryption.
func (f *MasterFrame) Bytes() string {
	switch f.Protocol {
	case serialbus.RTU:
		return spell(f.Protocol, modbus.RTUFrame(f.Unit, f.PDU))
	case serialbus.ASCII:
		return spell(f.Protocol, modbus.ASCIIFrame(f.Unit, f.PDU))
	}
	return fmt.Sprintf("% X", f.Append(nil))
}

// Meaning says what the frame asks or answers.
func (f *MasterFrame) Meaning() string {
	code, refused := modbus.ExceptionIn(f.PDU)
	switch {
	case !f.Response:
		r, _ := modbus.ParseRequest(f.PDU) // what does not parse has only its function
		return Request(&r)
	case refused:
		return code.Error()
	case f.Request == nil:
		return fmt.Sprintf("%d bytes of data", len(f.PDU)-1)
	}
	r, _ := modbus.ParseRequest(f.Request)
	return reply(&r, f.PDU)
}
