package plant

import (
	"errors"
	"fmt"
	"sync"

	"github.com/busloom/busloom/gateway/internal/service"

	"github.com/busloom/busloom/internal/wire/modbus"
	"github.com/busloom/busloom/mapping"
	"github.com/busloom/busloom/serialbus"
)

// A call is a client's request being served.
type call struct {
	caller
	*layout
	modbus.Request
	unit    uint8
	mayWait bool
	plan    mapping.Read
}

// calls are reused, so that a cached read allocates nothing. The pool is emptied
// by the collector, so none keeps a former config alive.
var calls = sync.Pool{New: func() any { return new(call) }}

// Answer implements [service.Answerer].
func (p *Plant) Answer(r service.Request, dst []byte) ([]byte, error) {
	c := calls.Get().(*call)
	defer calls.Put(c)
	c.layout, c.unit, c.mayWait = p.layout.Load(), r.Unit, r.MayWait
	c.caller = caller{
		presence: r.Presence, turn: r.Turn, client: r.Client, mayWrite: r.MayWrite,
		sent: r.Sent, arrived: r.Arrived, deadline: r.Arrived.Add(c.Server.RequestTimeout),
	}
	reply, err := c.answer(&r, dst)
	switch {
	case err == nil:
		return reply, nil
	case errors.Is(err, service.ErrMustWait):
		return nil, err
	}
	return modbus.AppendException(dst, r.PDU[0], exceptionFor(err)), c.explain(&r, err)
}

// Serves implements [service.Answerer].
func (p *Plant) Serves(unit uint8) bool {
	l := p.layout.Load()
	return l.forward[unit] != nil || l.Map.Serves(unit)
}

// Needs implements [service.Answerer].
func (p *Plant) Needs(unit uint8, pdu []byte) (needs service.Needs) {
	c := calls.Get().(*call)
	defer calls.Put(c)
	c.layout, c.unit = p.layout.Load(), unit
	c.Request, _ = modbus.ParseRequest(pdu) // one that is malformed has no spans
	switch to := c.route(); {
	case c.Changes():
		return service.Everything
	case to == oneDevice:
		return c.needs[c.forward[c.unit].line]
	case to == theMap && c.Read.Count > 0 && c.planRead() == nil:
		for i := range c.plan.Fetches {
			needs |= c.needs[c.devices[c.plan.Fetches[i].Device].line]
		}
	}
	return needs
}

func (c *call) answer(r *service.Request, dst []byte) (reply []byte, err error) {
	c.Request, err = modbus.ParseRequest(r.PDU)
	to := c.route()
	switch {
	case to == nowhere:
		return nil, modbus.PathUnavailable
	case to == theMap && !mapServes(r.PDU):
		return nil, modbus.IllegalFunction
	case err != nil && to != oneDevice:
		return nil, err
	case err != nil && !c.forward[c.unit].config.Lenient:
		c.options.Log.Warn("a request that does not follow the standard was not forwarded; if the device wants it so, set lenient: true",
			"device", c.forward[c.unit].config.Name, "request", fmt.Sprintf("% X", r.PDU))
		return nil, err
	case !c.Changes():
		return c.serve(to, dst)
	case !c.mayWait:
		return nil, service.ErrMustWait
	case r.MayWrite:
		c.priority = serialbus.Write
		reply, err = c.serve(to, dst)
	default:
		err = modbus.IllegalFunction
	}
	if c.logsWrites() {
		target, value := c.describeWrite(to)
		logWrite(c.options.WriteLog, r.Client, target, value, c.outcome(err), "unit", c.unit)
	}
	return reply, err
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
		return append(dst, c.Acknowledgement()...), c.sendBroadcast()
	}
	switch c.Function() {
	case modbus.Diagnostics:
		return append(dst, c.PDU...), nil
	case modbus.EncapsulatedInterface:
		return c.identity().AppendReply(dst, c.PDU)
	case modbus.MaskWriteRegister:
		return append(dst, c.Acknowledgement()...), c.maskWrite()
	case modbus.ReadWriteRegisters:
		return c.writeThenRead(dst)
	}
	if c.Write.Count > 0 {
		return append(dst, c.Acknowledgement()...), c.writeMap()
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
