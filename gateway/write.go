package gateway

import (
	"context"
	"encoding/binary"

	"github.com/busloom/busloom/internal/wire/modbus"
	"github.com/busloom/busloom/mapping"
	"github.com/busloom/busloom/serialbus"
)

// writeMap validates the call's write, then sends it device by device and stops
// at the first failure.
func (c *call) writeMap() error {
	writes, err := c.Map.PlanWrite(c.unit, c.at(c.Write), c.Write.Count, c.Data)
	for len(writes) > 0 && err == nil {
		n := 1
		for n < len(writes) && writes[n].Device == writes[0].Device {
			n++
		}
		d := c.devices[writes[0].Device]
		err = d.exclusively(&c.caller, func() error { return d.write(&c.caller, writes[:n]) })
		writes = writes[n:]
	}
	return err
}

// writeThenRead serves function 23.
func (c *call) writeThenRead(dst []byte) ([]byte, error) {
	if err := c.planRead(); err != nil {
		return nil, err
	}
	if err := c.writeMap(); err != nil {
		return nil, err
	}
	c.priority, c.finished = serialbus.Read, nil
	return c.readMap(dst)
}

// maskWrite serves function 22, with no other write between its read and its write.
func (c *call) maskWrite() error {
	at := c.at(c.Write)
	index, err := c.Map.CheckWrite(c.unit, at, 1)
	if err != nil {
		return err
	}
	d := c.devices[index]
	return d.exclusively(&c.caller, func() error {
		register, err := d.readRegister(&c.caller, c.Map, c.unit, at)
		if err != nil {
			return err
		}
		writes, err := c.Map.PlanWrite(c.unit, at, 1, binary.BigEndian.AppendUint16(nil, modbus.ApplyMasks(register, c.Data)))
		if err != nil {
			return err
		}
		return d.write(&c.caller, writes)
	})
}

// readRegister reads a register of the map from the device itself: neither the
// cache nor on_fail will do for a value that is written back.
func (d *device) readRegister(c *caller, m *mapping.Map, unit uint8, at mapping.Address) (uint16, error) {
	var plan mapping.Read
	err := m.PlanRead(&plan, unit, at, 1)
	for i := 0; i < len(plan.Fetches) && err == nil; i++ {
		plan.Fetches[i].Reply, err = d.query(c, plan.Fetches[i].Need, nil)
	}
	if err != nil {
		return 0, err
	}
	data, err := plan.Append(nil)
	if err != nil {
		return 0, err
	}
	return uint16(modbus.Word(data, 0)), nil
}

func (d *device) exclusively(c *caller, write func() error) error {
	d.noteAsked(c.arrived)
	if err := d.lock(c); err != nil {
		return err
	}
	defer d.unlock()
	return write()
}

// write sends writes in order. The caller holds the device's lock.
func (d *device) write(c *caller, writes []mapping.Write) error {
	for i, w := range writes {
		terms := c
		switch {
		case i > 0 && writes[i-1].Unfinished: // half a value is worse than a late one
			terms = &caller{ctx: context.Background(), turn: c.turn, priority: c.priority}
		case c.begun && isClosed(c.finished):
			return serialbus.ErrBusy
		}
		if err := d.send(terms, w); err != nil {
			return err
		}
		c.begun = true
	}
	return nil
}

func (d *device) send(c *caller, w mapping.Write) (err error) {
	var before *mapping.Reply
	if w.Before != (mapping.Query{}) {
		if before, err = d.query(c, w.Before, nil); err != nil {
			return err
		}
	}
	r := serialbus.Request{Accept: w.Accept, NoReply: w.NoReply, Unfinished: w.Unfinished, OnSend: d.cache.invalidate}
	if r.Data, err = w.Request(before); err != nil {
		return err
	}
	if !w.Once {
		r.Retries = d.writeRetries()
	}
	if w.AllUnits {
		r.OnSend = d.line.invalidate
	}
	_, err = d.do(c, r)
	return err
}
