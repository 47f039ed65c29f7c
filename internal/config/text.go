package config

import (
	"slices"
	"strings"
	"time"

	"github.com/busloom/busloom/internal/config/profile"
	"github.com/busloom/busloom/internal/config/yamlfile"
	"github.com/busloom/busloom/serialbus"
)

// streamMaxAge lets a device that sends once a second lose two frames.
const streamMaxAge = 3 * time.Second

// Listens reports whether the device sends unasked, and is sent nothing.
func (d *Device) Listens() bool {
	return slices.ContainsFunc(d.Points, func(p profile.Point) bool { return p.Listens() })
}

// readAddress reads the address of a device whose points are known, as far as they
// have no errors. A text instrument's is whatever its templates make of it.
func readAddress(d *Device, f yamlfile.Fields) {
	named, hex := profile.Addressing(d.Points)
	n := f.Get("address")
	if named || d.Protocol != serialbus.Text && !d.Listens() {
		n = f.Need("address", "1")
	}
	if d.Protocol != serialbus.Text || hex {
		d.Address = uint8(n.Int(0, 0, 255))
	}
	if d.Protocol != serialbus.Text {
		return
	}
	d.TextAddress = n.Text()
	if len(d.TextAddress) > 32 || strings.ContainsFunc(d.TextAddress, func(r rune) bool { return r > '~' }) {
		n.Errorf("an address has at most 32 ASCII characters")
	}
	if number, ok := yamlfile.ParseInt(d.TextAddress); ok && 0 <= number && number <= 255 {
		d.Address = uint8(number)
	}
}

// checkText checks the keys of a device that has no use for some.
func checkText(d *Device, f yamlfile.Fields) {
	if d.Protocol == serialbus.Text {
		if n := f.Get("checksum"); d.Checksum && n.Present() {
			n.Errorf("checksum is for zlg and adam; remove it, and put {check} in the templates")
		}
		d.Checksum = false
	}
	if !d.Listens() {
		return
	}
	sends := func(p profile.Point) bool { return p.Text != nil && (p.Text.Read.Send != "" || len(p.Text.Writes) > 0) }
	if i := slices.IndexFunc(d.Points, sends); i >= 0 {
		f.Errorf("the device sends unasked, so nothing is sent to it, but its point %s has a send; give every read a send, or remove that point", d.Points[i].Name)
	}
	for _, key := range []string{"baud", "format"} {
		if n := f.Get(key); n.Present() {
			n.Errorf("the device sends unasked and is alone on its bus; set %s there", key)
		}
	}
	if d.PollAuto = false; d.Poll > 0 || f.Get("poll").Is("auto") {
		f.Get("poll").Errorf("the device sends unasked, so it cannot be polled; remove poll")
	}
	if n := f.Get("max_age"); !n.Present() {
		d.MaxAge = streamMaxAge
	} else if d.MaxAge == 0 {
		n.Errorf("the device sends unasked, so its values come from the last frame; give a time longer than its interval, as in max_age: 3s")
	}
}

// checkAlone reports what shares a bus with a device that sends unasked.
func (l *loader) checkAlone() {
	for _, d := range l.config.Devices {
		if !d.Listens() {
			continue
		}
		i := slices.IndexFunc(l.config.Devices, func(other *Device) bool { return other != d && other.Bus == d.Bus })
		switch {
		case d.Bus.Broadcast, i >= 0 && !l.config.Devices[i].Declared:
			l.nodes[d].Get("bus").Errorf("the device sends unasked and must be alone on its bus; remove the bus's passthrough and broadcast")
		case i >= 0:
			other := l.config.Devices[i]
			l.nodes[d].Get("bus").Errorf("the device sends unasked and must be alone on its bus, which also has %s (line %d); give it a port of its own",
				other.Name, l.nodes[other].Line())
		}
	}
}
