package gateway

import (
	"errors"
	"fmt"

	"github.com/busloom/busloom/internal/wire/modbus"
	"github.com/busloom/busloom/mapping"
	"github.com/busloom/busloom/serialbus"
)

// errNeedsLine is the answer of a call that may not wait, to a request that must.
var errNeedsLine = errors.New("the request needs a line")

// A call is a client's request being served.
type call struct {
	caller
	*plant
	modbus.Request
	unit    uint8
	mayWait bool
	plan    *mapping.Read
}

// answer returns the reply PDU to r, which may refer to s or r. Unless it may
// wait, it fails with errNeedsLine where it would have to.
func (c *conn) answer(r request, s *scratch, mayWait bool) ([]byte, error) {
	p := c.gateway.plant.Load()
	parsed, err := modbus.ParseRequest(r.PDU)
	if err == nil {
		c.noteValid(r.arrived)
	}
	s.call = call{
		caller: caller{ctx: c.gone, turn: r.turn, arrived: r.arrived, deadline: r.arrived.Add(p.Server.RequestTimeout)},
		plant:  p, Request: parsed, unit: r.Unit, mayWait: mayWait, plan: &s.plan,
	}
	call := &s.call
	to := call.route()
	switch {
	case to == nowhere:
		return nil, modbus.PathUnavailable
	case to == theMap && !mapServes(r.PDU):
		return nil, modbus.IllegalFunction
	case err != nil && to != oneDevice:
		return nil, err
	case err != nil && !p.forward[r.Unit].config.Lenient:
		p.log.Warn("a request that does not follow the standard was not forwarded; if the device wants it so, set lenient: true",
			"device", p.forward[r.Unit].config.Name, "client", c.name, "request", fmt.Sprintf("% X", r.PDU))
		return nil, err
	}
	switch {
	case !call.Changes():
		return call.serve(to, s.pdu[:0])
	case !mayWait:
		return nil, errNeedsLine
	}

	var reply []byte
	switch {
	case !p.mayWrite(c):
		err = modbus.IllegalFunction
	case r.behind && isClosed(c.finished):
		err = serialbus.ErrBusy
	default:
		call.priority, call.finished = serialbus.Write, c.finished
		reply, err = call.serve(to, s.pdu[:0])
	}
	if p.Server.LogWrites || c.gateway.options.LogWrites {
		logWrite(c.gateway.options.Logger, c.name, call, to, err)
	}
	return reply, err
}

func (p *plant) mayWrite(c *conn) bool {
	return !p.Server.ReadOnly && p.Server.AllowWrite.Admits(c.host)
}

// A destination is what a unit id reaches.
type destination int

const (
	nowhere destination = iota
	theMap
	oneDevice
	everyDevice
)

// route finds the call's destination. For the map it settles the unit id.
func (c *call) route() destination {
	switch {
	case c.forward[c.unit] != nil:
		return oneDevice
	case c.unit == 0 && len(c.broadcast) > 0:
		return everyDevice
	case c.Map.Serves(c.unit):
		return theMap
	case (c.unit == 0 || c.unit == 255) && c.Map.Serves(c.Server.Unit):
		c.unit = c.Server.Unit
		return theMap
	}
	return nowhere
}

func (c *call) serve(to destination, dst []byte) ([]byte, error) {
	switch to {
	case oneDevice:
		return c.passThrough(c.forward[c.unit], dst)
	case everyDevice:
		return c.sendBroadcast()
	}
	switch c.Function() {
	case modbus.Diagnostics:
		return c.PDU, nil
	case modbus.EncapsulatedInterface:
		return c.identity().AppendReply(dst, c.PDU)
	case modbus.MaskWriteRegister:
		return c.Acknowledgement(), c.maskWrite()
	case modbus.ReadWriteRegisters:
		return c.writeThenRead(dst)
	}
	if c.Write.Count > 0 {
		return c.Acknowledgement(), c.writeMap()
	}
	if err := c.planRead(); err != nil {
		return nil, err
	}
	return c.readMap(dst)
}

// mapServes reports whether the map has a PDU's function. One that is too short
// to tell counts, so that it gets the exception for its length.
func mapServes(pdu []byte) bool {
	switch pdu[0] {
	case modbus.Diagnostics:
		return len(pdu) < 3 || modbus.Word(pdu, 1) == 0
	case modbus.EncapsulatedInterface:
		return len(pdu) < 2 || pdu[1] == modbus.ReadDeviceID
	case modbus.WriteMultipleCoils, modbus.WriteMultipleRegisters, modbus.MaskWriteRegister, modbus.ReadWriteRegisters:
		return true
	}
	return pdu[0] <= modbus.WriteSingleRegister
}

// at is the start of a span in the table of the call's function.
func (c *call) at(s modbus.Span) mapping.Address {
	return mapping.Address{Table: mapping.TableOf(c.Function()), Index: uint16(s.Start)}
}
