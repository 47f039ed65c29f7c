package config

import (
	"time"

	"github.com/busloom/busloom/internal/join"
	"github.com/busloom/busloom/mapping"
)

// WireTime is the least time for which a read of the device holds its line.
func (d *Device) WireTime(q mapping.Query) time.Duration {
	return d.Bus.Line.TransactionTime(d.Device, len(q.Request()), q.ReplyLen())
}

// Limits says which of the device's reads may share a request, if it takes so long
// over each beyond the time on the wire.
func (d *Device) Limits(thinkTime time.Duration) join.Limits {
	return d.limits(d.Quirks.AutoGap, thinkTime)
}

func (d *Device) limits(spanHoles bool, thinkTime time.Duration) join.Limits {
	limits := join.Limits{MaxRegisters: d.Quirks.MaxRegisters, MaxBits: d.Quirks.MaxBits}
	if spanHoles {
		// On a network the wire takes no time, but a transaction does.
		limits.Cost = func(q mapping.Query) time.Duration { return d.WireTime(q) + max(thinkTime, time.Microsecond) }
	}
	return limits
}

// Requests returns those that read all that is mapped of the device with an index
// in the map, and what they would be with max_gap: auto and no hole refused.
func (c *Config) Requests(index int) (planned, spanning []mapping.Query) {
	d := c.Devices[index]
	if planned = c.Map.Polls(index); !d.Protocol.Modbus() {
		return planned, planned
	}
	spanning = new(join.Knowledge).Plan(planned, d.limits(true, 0))
	if d.Quirks.AutoGap {
		planned = spanning
	}
	return planned, spanning
}
