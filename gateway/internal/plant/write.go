package plant

import (
	"slices"

	"github.com/busloom/busloom/gateway/internal/service"

	"github.com/busloom/busloom/mapping"
	"github.com/busloom/busloom/serialbus"
)

// writeMap validates the call's write, then sends it.
func (c *call) writeMap() error {
	return c.carryOut(c.Map.PlanWrite(c.unit, c.at(c.Write), c.Write.Count, c.Data))
}

// maskWrite serves function 22.
func (c *call) maskWrite() error {
	return c.carryOut(c.Map.PlanMaskWrite(c.unit, c.at(c.Write), c.Data))
}

// carryOut sends a plan device by device, and stops at the first failure.
func (c *call) carryOut(writes []mapping.Write, err error) error {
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
	c.priority = serialbus.Read
	return c.readMap(dst)
}

func (d *device) exclusively(c *caller, write func() error) error {
	d.noteAsked(c)
	if err := d.lock(c); err != nil {
		return err
	}
	defer d.unlock()
	return write()
}

// write sends writes in order, but for those that the device holds already. The
// caller holds the device's lock.
func (d *device) write(c *caller, writes []mapping.Write) error {
	mustSend := func(w mapping.Write) bool { return c.settingUp || !d.holds(w.Effect) }
	for len(writes) > 0 {
		n := 1 // those that are sent or left out as one
		for n < len(writes) && (writes[n-1].Unfinished || writes[n].Effect == writes[n-1].Effect) {
			n++
		}
		if !slices.ContainsFunc(writes[:n], mustSend) {
			c.skipped = true
		} else if err := d.sendAll(c, writes[:n]); err != nil {
			return err
		}
		writes = writes[n:]
	}
	return nil
}

func (d *device) sendAll(c *caller, writes []mapping.Write) error {
	for i, w := range writes {
		terms := c
		if i > 0 && writes[i-1].Unfinished { // half a value is worse than a late one
			terms = &caller{presence: service.Forever, turn: c.turn, client: c.client, priority: c.priority, settingUp: c.settingUp}
		}
		if err := d.sendHeld(w.Effect, func() error { return d.send(terms, w) }); err != nil {
			return err
		}
		c.presence.Waited() // the rest of it has, behind this
	}
	return nil
}

func (d *device) send(c *caller, w mapping.Write) (err error) {
	var before *mapping.Reply
	if w.Before != (mapping.Query{}) {
		if before, err = d.query(c, w.Before); err != nil {
			return err
		}
	}
	r := serialbus.Request{
		Accept: w.Accept, Frames: w.Frames, RegisterBytes: w.RegisterBytes,
		NoReply: w.NoReply, Broadcast: w.Broadcast, Unfinished: w.Unfinished, OnSend: d.cache.invalidate,
	}
	if r.Data, err = w.Request(before); err != nil || r.Data == nil {
		return err
	}
	if !w.Once {
		r.Retries = d.writeRetries()
	}
	switch {
	case c.harmless:
		r.OnSend = nil
	case w.AllUnits:
		r.OnSend = d.line.invalidate
	}
	_, err = d.do(c, r)
	return err
}
