package config

import (
	"fmt"
	"slices"
	"strings"

	"github.com/busloom/busloom/internal/config/yamlfile"
)

// A claim says who has a unit id.
type claim struct {
	owner string
	line  int
}

// routeUnits gives out the unit ids that the map has left.
func (l *loader) routeUnits() {
	for i, b := range l.config.Buses {
		if n := l.busNodes[i].Get("broadcast"); b.Broadcast && l.units[0].owner != "broadcasts" {
			l.claimUnit(0, "broadcasts", n)
		}
	}
	for _, d := range l.config.Devices {
		n := l.nodes[d].Get("unit")
		unit := n.Int(-1, 0, 255)
		switch {
		case unit < 0:
		case !d.Protocol.Modbus():
			n.Errorf("only a Modbus device can be reached untranslated, and this one speaks %s; map its points instead, with unit on the rules", d.Protocol)
		case l.claimUnit(uint8(unit), "device "+d.Name, n):
			l.config.Forward[unit] = d
		}
	}
	for i, b := range l.config.Buses {
		for _, item := range l.busNodes[i].Get("passthrough").Items() {
			l.passThrough(b, item)
		}
	}
}

func (l *loader) passThrough(b *Bus, n yamlfile.Node) {
	for _, unit := range yamlfile.Parse(n, nil, ParseAddresses) {
		if unit == 0 {
			n.Errorf("unit 0 is the broadcast address; set broadcast: true, or declare a device with address: 0 and a unit")
			return
		}
		d := l.deviceAt(b, unit)
		if l.config.Forward[unit] != d && !l.claimUnit(unit, "the passthrough of bus "+b.Line.Name, n) {
			return
		}
		l.config.Forward[unit] = d
	}
}

// deviceAt returns the Modbus device at an address, adding one if none is declared.
func (l *loader) deviceAt(b *Bus, address uint8) *Device {
	there := func(d *Device) bool { return d.Bus == b && d.Address == address && d.Protocol.Modbus() }
	i := slices.IndexFunc(l.config.Devices, func(d *Device) bool { return there(d) && d.Protocol == b.Defaults.Protocol })
	if i < 0 {
		i = slices.IndexFunc(l.config.Devices, there)
	}
	if i >= 0 {
		return l.config.Devices[i]
	}
	d := &Device{Device: b.Defaults, Bus: b, Retries: b.Retries}
	if b.PollAuto && !d.Lenient {
		d.PollAuto, d.MaxAge, d.CacheForwarded = true, defaultMaxAge, true
	}
	d.Name, d.Address = fmt.Sprintf("unit %d", address), address
	l.config.Devices = append(l.config.Devices, d)
	return d
}

func (l *loader) claimUnit(unit uint8, owner string, n yamlfile.Node) bool {
	if taken := l.units[unit]; taken != (claim{}) {
		n.Errorf("unit %d is already taken by %s (line %d); give one of the two another unit id", unit, taken.owner, taken.line)
		return false
	}
	l.units[unit] = claim{owner, n.Line()}
	return true
}

// ParseAddresses reads addresses and ranges of them: "5", "2-9" or "1,4-6".
func ParseAddresses(s string) (addresses []uint8, err error) {
	for part := range strings.SplitSeq(s, ",") {
		from, to, isRange := strings.Cut(part, "-")
		if !isRange {
			to = from
		}
		first, okFirst := yamlfile.ParseInt(strings.TrimSpace(from))
		last, okLast := yamlfile.ParseInt(strings.TrimSpace(to))
		if !okFirst || !okLast || first < 0 || first > last || last > 255 {
			return nil, fmt.Errorf("%q is not an address or a range up to 255; write 5 or 2-9", strings.TrimSpace(part))
		}
		for a := first; a <= last; a++ {
			if !slices.Contains(addresses, uint8(a)) {
				addresses = append(addresses, uint8(a))
			}
		}
	}
	return addresses, nil
}
