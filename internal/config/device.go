package config

import (
	"cmp"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/busloom/busloom/internal/config/profile"
	"github.com/busloom/busloom/internal/config/yamlfile"
	"github.com/busloom/busloom/internal/suggest"
	"github.com/busloom/busloom/serialbus"
)

var deviceKeys = append([]string{
	"bus", "address", "addresses", "enabled", "protocol", "checksum", "timeout", "retries", "lenient", "profile", "options", "points",
	"max_age", "poll", "poll_for", "unit", "read_only", "retry_writes", "min_interval",
	"baud", "format", "setup", "keepalive", "write_refresh",
}, profile.QuirkKeys...)

const (
	defaultMaxAge = 500 * time.Millisecond
	day           = 24 * time.Hour
)

func (l *loader) readDevice(f yamlfile.Fields, name string) *Device {
	d := &Device{
		Bus:         l.findBus(f.Need("bus", "north")),
		Declared:    true,
		Disabled:    !f.Get("enabled").Bool(true),
		ReadOnly:    f.Get("read_only").Bool(false),
		RetryWrites: f.Get("retry_writes").Bool(false),
	}
	p := l.findProfile(f.Get("profile"))
	defaults := d.Bus.Defaults
	if p != nil && len(p.Protocols) == 1 {
		defaults.Protocol = p.Protocols[0]
	}
	before := l.report.Failures()
	d.Device, d.Retries = readLink(f, defaults, d.Bus.Retries)
	protocolKnown := l.report.Failures() == before || f.Get("protocol").Is(string(d.Protocol)) || !f.Get("protocol").Present()
	d.Name = name
	d.MinInterval = f.Get("min_interval").Duration(0, 0, time.Minute)
	readFreshness(d, f)
	d.WriteRefresh = f.Get("write_refresh").Duration(0, 0, day)
	readSpeed(d, f)
	checkCarries(d.Bus, d.Protocol, d.Format, f.Get("protocol"))
	if lenient := f.Get("lenient"); d.Lenient && lenient.Present() && !d.Protocol.Modbus() {
		lenient.Errorf("lenient is for Modbus devices, and this one speaks %s; remove it", d.Protocol)
	}

	ok := p != nil && protocolKnown
	if ok && len(p.Protocols) > 0 && !slices.Contains(p.Protocols, d.Protocol) {
		f.Get("protocol").Errorf("%s does not speak %s; set protocol to one of %s", p.Name, d.Protocol, p.ProtocolList())
		ok = false
	}
	if ok {
		d.Profile, d.Quirks = p.Name, p.Quirks
		d.Points, ok = p.Resolve(d.Protocol, f.Get("options"), f.Get("points"))
	}
	if p != nil || f.Get("address").Present() && f.Get("protocol").Present() { // else it may need none, or any text
		readAddress(d, f)
	}
	checkText(d, f)
	d.Quirks = profile.ReadQuirks(f, d.Quirks)
	d.Silence = d.Quirks.Silence
	l.broken[d.Name] = !ok
	l.readAssignments(d, f)
	l.config.Devices, l.nodes[d] = append(l.config.Devices, d), f
	return d
}

func readFreshness(d *Device, f yamlfile.Fields) {
	poll := f.Get("poll")
	if d.PollAuto = poll.Is("auto") || d.Bus.PollAuto && !poll.Present(); !d.PollAuto && !poll.Is("off") && !poll.Is("0") {
		d.Poll = poll.Duration(0, time.Millisecond, day)
	}
	if pollFor := f.Get("poll_for"); !pollFor.Is("never") {
		d.PollFor = pollFor.Duration(0, time.Millisecond, 365*day)
		if pollFor.Present() && d.PollAuto {
			pollFor.Warnf("poll: auto stops by itself when the client does; remove poll_for")
		} else if pollFor.Present() && !poll.Present() {
			pollFor.Errorf("poll_for limits polling, and there is none; add poll, as in poll: 500ms")
		}
	}
	d.MaxAge = f.Get("max_age").Duration(cmp.Or(3*d.Poll, defaultMaxAge), 0, 3*day)
	if d.PollAuto && d.MaxAge == 0 && poll.Present() {
		poll.Warnf("with max_age: 0 nothing can be read ahead; raise max_age")
	}
	d.PollAuto = d.PollAuto && d.MaxAge > 0
	d.CacheForwarded = d.MaxAge > 0 && !d.Lenient && (d.Poll > 0 || d.PollAuto || f.Get("max_age").Present())
}

// readSpeed reads a device's own baud rate and format.
func readSpeed(d *Device, f yamlfile.Fields) {
	d.Baud = readBaud(f.Get("baud"), 0)
	d.Format = yamlfile.Parse(f.Get("format"), "", serialbus.ParseFormat)
	for _, key := range []string{"baud", "format"} {
		if n := f.Get(key); n.Present() && strings.Contains(d.Bus.Line.Port, "://") {
			n.Errorf("only a local port can change its speed for one device; set %s on the bus, and in the remote device", key)
		}
	}
}

// findBus returns the bus that n names, or a stand-in after an error.
func (l *loader) findBus(n yamlfile.Node) *Bus {
	name := n.Text()
	var names []string
	for _, b := range l.config.Buses {
		if b.Line.Name == name {
			return b
		}
		names = append(names, b.Line.Name)
	}
	if name != "" {
		n.Errorf("there is no bus %q; %s", name, suggest.Name(name, "buses", names))
	}
	return &Bus{Line: serialbus.Config{Format: "8N1"}, Defaults: serialbus.Device{Protocol: serialbus.RTU}}
}

// findProfile returns the profile that n names, an empty one if n is absent, or
// nil after an error.
func (l *loader) findProfile(n yamlfile.Node) *profile.Profile {
	if !n.Present() {
		return profile.Empty(l.report)
	}
	reference := strings.TrimSpace(n.Text())
	p, known := l.profiles[reference]
	if known || reference == "" {
		return p
	}
	p, err := profile.Find(l.report, l.dir, reference)
	if err != nil {
		n.Errorf("%v", err)
		return nil
	}
	l.profiles[reference] = p
	return p
}

func (l *loader) checkAddresses() {
	onBus := map[*Bus][]*Device{}
	for _, d := range l.config.Devices {
		address := l.nodes[d].Get("address")
		anyText := d.Protocol == serialbus.Text && !l.broken[d.Name]
		if d.Listens() || !anyText && d.Address == 0 && !isZero(address) {
			continue // reported already, or by checkAlone
		}
		if i := slices.Index(l.config.Buses, d.Bus); i >= 0 && d.Address == 0 && d.Protocol.Modbus() && !d.Bus.Line.Networked() &&
			(d.Bus.Broadcast || l.busNodes[i].Get("passthrough").Present()) {
			address.Errorf("Modbus address 0 is the broadcast address and must be alone on its bus; remove the bus's passthrough and broadcast")
		}
		for _, other := range onBus[d.Bus] {
			switch line := l.nodes[other].Line(); {
			case other.Place() == d.Place() && !address.Present():
				address.Errorf("%s (line %d) on this bus has no address either; give each device a port of its own, or an address to tell them apart", other.Name, line)
			case other.Place() == d.Place():
				address.Errorf("%s is already the address of %s (line %d) on this bus; give each device its own", cmp.Or(d.TextAddress, strconv.Itoa(int(d.Address))), other.Name, line)
			case d.Bus.Line.Networked():
			case d.Address == 0 && d.Protocol.Modbus(), other.Address == 0 && other.Protocol.Modbus():
				address.Errorf("Modbus address 0 is the broadcast address and must be alone on its bus, which also has %s (line %d)", other.Name, line)
			}
		}
		onBus[d.Bus] = append(onBus[d.Bus], d)
	}
}

func isZero(n yamlfile.Node) bool {
	value, ok := yamlfile.ParseInt(strings.TrimSpace(n.Text()))
	return ok && value == 0
}
