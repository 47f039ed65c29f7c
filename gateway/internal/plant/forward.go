package plant

import (
	"cmp"
	"fmt"
	"slices"

	"github.com/busloom/busloom/gateway/internal/service"

	"github.com/busloom/busloom/internal/config"
	"github.com/busloom/busloom/internal/wire/modbus"
	"github.com/busloom/busloom/mapping"
	"github.com/busloom/busloom/serialbus"
)

// passThrough sends the call to a device untranslated.
func (c *call) passThrough(d *device, dst []byte) (reply []byte, err error) {
	d.noteAsked(&c.caller)
	if d.config.CacheForwarded && c.Function() <= modbus.ReadInputRegisters {
		return c.passThroughCache(d, dst)
	}
	if !c.mayWait {
		return nil, service.ErrMustWait
	}
	if !c.Changes() {
		d.hits.count(false)
		reply, err = d.do(&c.caller, serialbus.Request{Data: c.PDU, Retries: d.config.Retries})
		if err == nil && d.config.WriteRefresh > 0 && c.Read.Count > 0 {
			d.acknowledged.compare(mapping.NewQuery(c.at(c.Read), c.Read.Count).Parse(reply))
		}
		return append(dst, reply...), err
	}
	if d.config.ReadOnly {
		return nil, fmt.Errorf("%s: %w", d.config.Name, mapping.ErrReadOnly)
	}
	effect := mapping.EffectOf(c.PDU)
	err = d.exclusively(&c.caller, func() error {
		if d.holds(effect) {
			reply, c.skipped = c.Acknowledgement(), true
			return nil
		}
		return d.sendHeld(effect, func() (err error) {
			reply, err = d.do(&c.caller, serialbus.Request{Data: c.PDU, Retries: d.writeRetries(), OnSend: d.cache.invalidate})
			return err
		})
	})
	return append(dst, reply...), err
}

func (c *call) passThroughCache(d *device, dst []byte) (_ []byte, err error) {
	q := mapping.NewQuery(c.at(c.Read), c.Read.Count)
	d.expect(&c.caller, q, q)
	reply := d.cached(&c.caller, q)
	if reply != nil || c.mayWait {
		d.hits.count(reply != nil)
	}
	if reply == nil {
		if !c.mayWait {
			return nil, service.ErrMustWait
		}
		if reply, err = d.fetch(&c.caller, q, q, d.config.MaxAge); err != nil {
			return nil, err
		}
	}
	return reply.AppendPDU(dst, q), nil
}

// sendBroadcast sends a write to unit 0 on each bus that takes broadcasts.
func (c *call) sendBroadcast() error {
	switch {
	case !c.Changes():
		return modbus.PathUnavailable
	case c.Acknowledgement() == nil: // only a device could make up its reply
		return modbus.IllegalFunction
	}
	for _, d := range c.devices {
		if d.config.ReadOnly && d.config.Protocol.Modbus() && slices.Contains(c.broadcast, d.config.Bus) {
			return fmt.Errorf("%s: %w", d.config.Name, mapping.ErrReadOnly)
		}
	}
	var failure error
	for _, b := range c.broadcast { // one bus's failure is no reason to leave another out
		failure = cmp.Or(failure, c.broadcastOn(b))
	}
	return failure
}

// broadcastOn sends the write once for each Modbus protocol and speed that the bus has.
func (c *call) broadcastOn(b *config.Bus) error {
	everyone := serialbus.Device{Name: "broadcast", Protocol: b.Defaults.Protocol, Timeout: b.Defaults.Timeout}
	audiences := []serialbus.Device{everyone}
	for _, d := range c.devices {
		if d.config.Bus != b || !d.config.Protocol.Modbus() {
			continue
		}
		// It must not land between the read and the write of a changed word.
		if err := d.lock(&c.caller); err != nil {
			return err
		}
		defer d.unlock()
		everyone.Protocol, everyone.Baud, everyone.Format = d.config.Protocol, d.config.Baud, d.config.Format
		if !slices.Contains(audiences, everyone) {
			audiences = append(audiences, everyone)
		}
	}
	l := c.lines[b]
	for _, audience := range audiences {
		if _, err := l.do(&c.caller, audience, serialbus.Request{Data: c.PDU, Broadcast: true, OnSend: l.invalidate}); err != nil {
			return err
		}
	}
	return nil
}
