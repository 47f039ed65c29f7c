package server

import (
	"errors"
	"fmt"
	"sync"
	"time"

	"github.com/busloom/busloom/gateway/internal/service"
	"github.com/busloom/busloom/internal/status"
	"github.com/busloom/busloom/internal/traffic"
	"github.com/busloom/busloom/internal/wire/modbus"
)

// tellEvery spaces the refusals of one client that are logged, and whose frames are kept.
const tellEvery = time.Second

// ownCauses are those of the exceptions that the server gives without asking the answerer.
var ownCauses = map[modbus.Exception]error{
	modbus.DeviceBusy:      errors.New("too many requests wait on this connection; have the client wait for its replies"),
	modbus.PathUnavailable: service.Mistake{Err: errors.New("the unit id is not among this listener's units")},
}

// A history is what a client has lately asked and been told. Only the client itself and
// whoever looks at it take the lock.
type history struct {
	mu               sync.Mutex
	tape             tape
	request, refused heldRequest
	code             modbus.Exception // of the refused one
	cause            error
	told             time.Time
}

// A heldRequest is a copy of a request, made without allocating.
type heldRequest struct {
	at   time.Time // zero if there is none
	unit uint8
	n    int
	pdu  [modbus.MaxPDU]byte
}

func (h *heldRequest) set(at time.Time, unit uint8, pdu []byte) {
	h.at, h.unit, h.n = at, unit, copy(h.pdu[:], pdu)
}

func (h *heldRequest) describe() *status.Request {
	if h.at.IsZero() {
		return nil
	}
	r, _ := modbus.ParseRequest(h.pdu[:h.n]) // what does not parse has only its function
	return &status.Request{Time: h.at, UnitID: h.unit, Function: r.Function(), Address: traffic.Addresses(&r), Meaning: traffic.Request(&r), Bytes: fmt.Sprintf("% X", r.PDU)}
}

// heard records a request, even one that is for another slave.
func (c *client) heard(request modbus.ADU, at time.Time) {
	h := &c.history
	h.mu.Lock()
	h.tape.add(at.Sub(c.server.started), request, false)
	h.request.set(at, request.Unit, request.PDU)
	h.mu.Unlock()
	if c.server.Trace != nil {
		c.trace(at, request, nil, nil)
	}
}

// replied counts and records a response that is being sent. If that is an exception, cause
// is the answerer's error, or nil if the answerer was not asked.
func (c *client) replied(request []byte, response modbus.ADU, cause error, at time.Time) {
	h := &c.history
	h.mu.Lock()
	h.tape.add(at.Sub(c.server.started), response, true)
	h.mu.Unlock()
	if code, refused := modbus.ExceptionIn(response.PDU); refused {
		if cause == nil {
			cause = ownCauses[code]
		}
		c.refuse(response.Unit, request, code, cause, at)
	}
	if c.server.Trace != nil {
		c.trace(at, response, request, cause)
	}
}

func (c *client) refuse(unit uint8, request []byte, code modbus.Exception, cause error, at time.Time) {
	c.exceptions.Add(1)
	c.server.clients.exceptions[code].Add(1)
	h := &c.history
	h.mu.Lock()
	h.refused.set(at, unit, request)
	h.code, h.cause = code, cause
	tell := at.Sub(h.told) >= tellEvery
	if tell {
		h.told = at
	}
	h.mu.Unlock()
	if !tell {
		return
	}
	c.server.archive.keepRefusal(c, code)
	if _, r := c.last(); r.Mistake { // a device's trouble is logged as its own
		c.server.log.Warn("refused a request", "client", c.turn, "request", r.Meaning, "unit", r.UnitID, "exception", r.Code, "cause", r.Reason)
	}
}

// last describes the client's last request and its last refused one. Each may be nil.
func (c *client) last() (*status.Request, *status.Refusal) {
	h := &c.history
	h.mu.Lock()
	request, refused, code, cause := h.request, h.refused, h.code, h.cause
	h.mu.Unlock()
	if refused.at.IsZero() {
		return request.describe(), nil
	}
	if cause == nil {
		cause = code
	}
	_, mistake := errors.AsType[service.Mistake](cause)
	return request.describe(), &status.Refusal{Request: *refused.describe(), Code: fmt.Sprintf("%02X", uint8(code)), Reason: cause.Error(), Mistake: mistake}
}

// pattern is what all the client's frames have in common.
func (c *client) pattern() traffic.MasterFrame {
	via := c.via.Load()
	f := traffic.MasterFrame{Time: c.server.started, Listener: via.Name, Client: c.name}
	if via.Kind.Frames() {
		f.Protocol = via.Protocol
	}
	return f
}

// trace is given the request with a response, and else nil.
func (c *client) trace(at time.Time, adu modbus.ADU, request []byte, cause error) {
	f := c.pattern()
	f.Time, f.ADU, f.Response, f.Request = at, adu, request != nil, request
	c.server.Trace(f, cause)
}
