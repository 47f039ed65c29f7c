package client

import (
	"cmp"
	"errors"
	"fmt"

	"github.com/busloom/busloom/internal/wire/modbus"
	"github.com/busloom/busloom/mapping"
)

var exceptionCures = map[modbus.Exception]string{
	modbus.IllegalFunction: "this client may not write, or the device lacks the function",
	modbus.IllegalAddress:  "the address is not mapped, is read-only or is part of a longer value, or else the device itself refused it; with -c FILE you are told which",
	modbus.IllegalValue:    "the value is outside the point's range, or the device itself refused it; with -c FILE you are told the range",
	modbus.DeviceFailure:   "the device refused the command",
	modbus.DeviceBusy:      "the bus has more to do than it can carry",
	modbus.PathUnavailable: "there is no such unit id, or the port is not open",
	modbus.TargetSilent:    "the gateway's log names the likely cause",
}

// explain adds the cause to an exception. The gateway and a device both give 02 and
// 03, so the request is tried on the map to see whose it is.
func (c *Client) explain(unit uint8, r modbus.Request, code modbus.Exception) error {
	const own = "the device itself refused it; compare the address and the value with its manual"
	cause := cmp.Or(exceptionCures[code], own)
	switch {
	case code != modbus.IllegalAddress && code != modbus.IllegalValue, c.Plant == nil, r.Function() > modbus.MaskWriteRegister:
	case c.Plant.Forward[unit] != nil && c.Plant.Forward[unit].ReadOnly && r.Changes():
		cause = "the device is read_only in " + c.Plant.File
	case c.Plant.Forward[unit] != nil:
		cause = own
	case c.identity(unit)[modbus.ModelName] != c.Plant.Digest():
		cause = "the gateway is not running the map in " + c.Plant.File + "; reload or restart it"
	default:
		if err := c.plan(unit, r); err == nil {
			cause = "it is in the map, and " + own
		} else if cause = err.Error(); !errors.Is(err, mapping.ErrRange) {
			cause += "; busloom check prints the map"
		}
	}
	return fmt.Errorf("%w: %s", code, cause)
}

// plan returns what the gateway's map has against a request.
func (c *Client) plan(unit uint8, r modbus.Request) (err error) {
	m := c.Plant.Map
	if !m.Serves(unit) { // 0 and 255 reach it too
		unit = c.Plant.Server.Unit
	}
	at := func(s modbus.Span) mapping.Address {
		return mapping.Address{Table: mapping.TableOf(r.Function()), Index: uint16(s.Start)}
	}
	switch {
	case r.Function() == modbus.MaskWriteRegister:
		_, err = m.PlanMaskWrite(unit, at(r.Write), r.Data)
	case r.Changes():
		_, err = m.PlanWrite(unit, at(r.Write), r.Write.Count, r.Data)
	case !c.Plant.Server.UnmappedZero:
		err = m.PlanRead(new(mapping.Read), unit, at(r.Read), r.Read.Count)
	}
	return err
}
