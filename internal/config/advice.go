package config

import (
	"slices"
	"time"

	"github.com/busloom/busloom/internal/config/yamlfile"
)

// crowded is the share of a line that polls may take and leave room for the
// modules' own response time, for retries and for writes.
const crowded = 0.8

// advise warns of what works, but perhaps not as the user hopes.
func (l *loader) advise(root yamlfile.Node) {
	c := l.config
	written := map[*Device]bool{}
	for v := range c.Map.Values() {
		written[c.Devices[v.Device]] = written[c.Devices[v.Device]] || v.Writable
	}
	for i, d := range c.Devices {
		if d.Poll > 0 && !d.Disabled {
			forwarded := !d.ReadOnly && slices.Contains(c.Forward[:], d)
			l.advisePoll(i, d, written[d] || forwarded)
		}
		if d.ReadOnly && d.Bus.Broadcast && d.Protocol.Modbus() {
			l.nodes[d].Get("read_only").Warnf("a broadcast on bus %s would write to this device, so broadcasts are refused", d.Bus.Line.Name)
		}
	}
	for i, b := range c.Buses {
		switch {
		case b.Load > 1:
			l.busNodes[i].Warnf("the polls need %.0f%% of the bus and cannot fit; poll less often, raise the baud rate or move devices to another bus", 100*b.Load)
		case b.Load > crowded:
			l.busNodes[i].Warnf("the polls need %.0f%% of the bus before the devices' own response time, and may not fit; poll less often", 100*b.Load)
		}
	}
	if l.units == [256]claim{} {
		root.Warnf("nothing is served; add map rules, or passthrough on a bus")
	}
}

func (l *loader) advisePoll(index int, d *Device, hasOutputs bool) {
	poll := l.nodes[d].Get("poll")
	queries, _ := l.config.Requests(index)
	if len(queries) == 0 {
		poll.Warnf("nothing of this device is mapped, so there is nothing to poll")
		return
	}
	var round time.Duration
	for _, q := range queries {
		round += d.WireTime(q)
	}
	d.Bus.Load += round.Seconds() / d.Poll.Seconds()

	if rests := time.Duration(len(queries)) * d.MinInterval; rests > 0 && round+rests > d.Poll {
		poll.Warnf("with min_interval one round takes %v and cannot fit; poll less often", (round + rests).Round(time.Millisecond))
	}
	if hasOutputs && d.PollFor == 0 && !l.config.Server.ReadOnly {
		poll.Warnf("polling keeps the device's fail-safe watchdog fed even when the PLC has died, so its outputs would stay as they are; add poll_for, as in poll_for: 5s")
	}
}
