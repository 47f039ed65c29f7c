package plant

import (
	"errors"
	"fmt"
	"strconv"

	"github.com/busloom/busloom/gateway/internal/service"
	"github.com/busloom/busloom/internal/wire/modbus"
	"github.com/busloom/busloom/mapping"
)

// A reason is an error in words for whoever sets up the master.
type reason struct {
	text string
	error
}

func (r reason) Error() string { return r.text }
func (r reason) Unwrap() error { return r.error }

// explain returns the error that has failed the call, with what the plant knows about it.
func (c *call) explain(r *service.Request, err error) error {
	mistake := func(format string, args ...any) error {
		return service.Mistake{Err: reason{fmt.Sprintf(format, args...), err}}
	}
	_, malformed := modbus.ParseRequest(r.PDU)
	own, _ := errors.AsType[modbus.Exception](err) // not a device's
	switch to := c.route(); {
	case to == nowhere:
		return mistake("unit %d is neither the map's nor passed through%s", c.unit, c.otherUnit())
	case to == theMap && !mapServes(r.PDU):
		return mistake("the map does not serve function %d", r.PDU[0])
	case own != 0 && malformed != nil:
		return mistake("the request does not follow the standard; check its function, quantity and length")
	case own == modbus.IllegalFunction && c.Changes() && !r.MayWrite:
		return mistake("this client may not write; see read_only and allow_write")
	case errors.Is(err, mapping.ErrUnmapped):
		return mistake("%s", c.unmapped())
	case errors.Is(err, mapping.ErrReadOnly), errors.Is(err, mapping.ErrPartial), errors.Is(err, mapping.ErrRange):
		return service.Mistake{Err: err}
	case to == oneDevice:
		return fmt.Errorf("%s: %w", c.forward[c.unit].config.Name, err)
	case to == theMap && c.Read.Count > 0 && c.Write.Count == 0:
		for i := range c.plan.Fetches {
			if f := &c.plan.Fetches[i]; f.Failed() {
				return fmt.Errorf("%s: %w", c.devices[f.Device].config.Name, err)
			}
		}
	}
	return err
}

// otherUnit names a unit id that has the call's first address.
func (c *call) otherUnit() string {
	at := c.at(c.Read)
	if c.Write.Count > 0 {
		at = c.at(c.Write)
	}
	for unit := range 256 {
		if _, ok := c.Map.Lookup(uint8(unit), at); ok && c.Read.Count+c.Write.Count > 0 {
			return fmt.Sprintf("; unit %d has %s", unit, at)
		}
	}
	return ""
}

// unmapped names the call's first address that is not mapped, and what may have been meant.
func (c *call) unmapped() string {
	mapped := func(at mapping.Address) bool { _, ok := c.Map.Lookup(c.unit, at); return ok }
	for _, span := range []modbus.Span{c.Write, c.Read} {
		for i := range span.Count {
			at := c.at(modbus.Span{Start: span.Start + i})
			switch {
			case mapped(at):
			case i > 0:
				return fmt.Sprintf("%s is not mapped; only the first %d of the %d addresses are", at, i, span.Count)
			default:
				return at.String() + " is not mapped" + c.meant(at, mapped)
			}
		}
	}
	return mapping.ErrUnmapped.Error()
}

// meant tries the usual slips: a reference sent as a wire address, the other table, counting
// from 1, and the unit id.
func (c *call) meant(at mapping.Address, mapped func(mapping.Address) bool) string {
	number := int(at.Index)
	for _, n := range []int{number, number + 1} { // many masters subtract 1 from what is typed
		if meant, err := mapping.ParseAddress(strconv.Itoa(n)); err == nil && mapped(meant) {
			return fmt.Sprintf("; %d looks like a reference: did you mean %s?", n, meant)
		}
	}
	twins := map[mapping.Table]mapping.Table{mapping.Coil: mapping.Discrete, mapping.Discrete: mapping.Coil, mapping.Holding: mapping.Input, mapping.Input: mapping.Holding}
	if twin := (mapping.Address{Table: twins[at.Table], Index: at.Index}); c.Write.Count == 0 && mapped(twin) {
		return fmt.Sprintf("; did you mean %s, which function %d reads?", twin, twin.Table.ReadFunction())
	}
	if before := (mapping.Address{Table: at.Table, Index: at.Index - 1}); number > 0 && mapped(before) {
		return fmt.Sprintf("; wire addresses count from 0: did you mean %s?", before)
	}
	return c.otherUnit()
}
