package scan

import (
	"bytes"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/busloom/busloom/internal/config"
	"github.com/busloom/busloom/internal/config/profile"
	"github.com/busloom/busloom/mapping"
	"github.com/busloom/busloom/serialbus"
)

// Marker stands in a starter config for an option that the module did not tell.
const Marker = "FILL_IN"

// stride is how many addresses of each table a starter config gives a module.
const stride = 100

// commonPoints are the points that a starter config maps; the rest are settings.
var commonPoints = []string{"ai", "ao", "di", "do", "counter"}

// Starter returns a config that maps what was found, which must not be nothing.
func (r *Result) Starter() []byte {
	line := r.commonestLine()
	var s starter
	for _, m := range r.Modules {
		switch {
		case m.Line != line:
			s.devicef("  # Left out: %s answered at %d %s. Set it to the rate and format above.\n", m.Device, m.Line.Baud, m.Line.Format)
		case m.Address == 0 && m.Protocol.Modbus() && len(r.Modules) > 1:
			s.devicef("  # Left out: %s is the broadcast address. Give the device another.\n", m.Device)
		default:
			s.add(&m)
		}
	}

	var out bytes.Buffer
	out.WriteString("# Written by busloom scan. busloom check on this file says what is left to fill in.\nversion: 1\n\n")
	fmt.Fprintf(&out, "server:\n  listen: %s # 0.0.0.0:502 lets other computers in\n\n", config.DefaultListen)
	fmt.Fprintf(&out, "buses:\n  line:\n    port: %q\n    baud: %d\n    format: %s\n", line.Port, line.Baud, line.Format)
	out.WriteString("    poll: auto # fetch what a client asks for again and again, just before it does\n")
	if r.Echo {
		out.WriteString("    echo: true\n")
	}
	if line.RS485 {
		out.WriteString("    rs485: true\n")
	}
	fmt.Fprintf(&out, "\ndevices:\n%s\nmap:\n%s", &s.devices, &s.rules)
	return out.Bytes()
}

func (r *Result) commonestLine() serialbus.Config {
	count := map[serialbus.Config]int{}
	best := r.Modules[0].Line
	for _, m := range r.Modules {
		if count[m.Line]++; count[m.Line] > count[best] {
			best = m.Line
		}
	}
	return best
}

// A starter gathers the two long sections of a starter config.
type starter struct {
	devices, rules bytes.Buffer
	modules        int
	name           string                 // of the module being added
	next           [mapping.Input + 1]int // its next free address in each table
}

func (s *starter) devicef(format string, args ...any) { fmt.Fprintf(&s.devices, format, args...) }

func (s *starter) rule(t mapping.Table, point string, size int) {
	fmt.Fprintf(&s.rules, "  - { at: %s.%d, from: %s.%s }\n", t, s.next[t], s.name, point)
	s.next[t] += size
}

func (s *starter) add(m *Module) {
	s.name = fmt.Sprintf("%s%d", m.Protocol, m.Address)
	for t := range s.next {
		s.next[t] = max(s.next[t], stride*s.modules)
	}
	s.modules++

	s.devicef("  %s:\n", s.name)
	if m.Model != "" {
		s.devicef("    # It calls itself %q.\n", m.Model)
	}
	s.devicef("    bus: line\n    address: %d\n    protocol: %s\n", m.Address, m.Protocol)
	if !m.Protocol.Modbus() {
		s.devicef("    checksum: %t\n", m.Checksum)
	}
	switch {
	case m.Profile != nil:
		s.addProfile(m)
	case m.Protocol.Modbus():
		s.devicef("    # No profile is known to fit, so the map has raw samples. Name a profile, or declare points.\n")
		for _, at := range m.Readable {
			s.rule(at.Table, at.String(), 1)
		}
	default:
		s.addUnknownText(m)
	}
	s.rule(mapping.Discrete, "online", 1)
}

func (s *starter) addProfile(m *Module) {
	s.devicef("    profile: %s\n", m.Profile.Name)
	options := m.Profile.Options(m.Protocol, m.Settings)
	if len(options) > 0 {
		s.devicef("    options:\n")
	}
	for _, o := range options {
		choices := strings.Join(o.Choices, ", ")
		switch i := slices.IndexFunc(m.Settings, func(s profile.Setting) bool { return s.Option == o.Name }); {
		case i >= 0:
			s.devicef("      %s: %s # read from the device\n", o.Name, m.Settings[i].Choice)
		case len(o.Choices) == 1:
			s.devicef("      %s: %s\n", o.Name, choices)
		case o.Required || o.Default != "":
			s.devicef("      %s: %s # one of %s\n", o.Name, Marker, choices)
		default:
			s.devicef("      # %s is optional: %s\n", o.Name, choices)
		}
	}
	for _, p := range pointsOf(m.Profile, m.Protocol, m.Settings) {
		if !slices.Contains(commonPoints, p.Name) || p.Unavailable != "" {
			continue
		}
		switch n := len(p.Channels); {
		case p.Type == mapping.Bit && p.Writable():
			s.rule(mapping.Coil, p.Name, n)
		case p.Type == mapping.Bit:
			s.rule(mapping.Discrete, p.Name, n)
		case p.Writable():
			s.rule(mapping.Holding, p.Name, 2*n)
		default:
			s.rule(mapping.Input, p.Name, 2*n)
		}
	}
}

func (s *starter) addUnknownText(m *Module) {
	s.devicef("    # No profile is known to fit. Name one, or declare the device's points.\n")
	switch {
	case m.Fields > 0:
		s.devicef("    points:\n      ai: # the numbers as the device sends them, in no known unit\n        count: %d\n        field: decimal\n", m.Fields)
		s.devicef("        read: { send: \"#{AA}\", reply: \">{value}\" }\n        faults: [%s]\n", strings.Join(knownMarkers(), ", "))
		s.rule(mapping.Input, "ai", 2*m.Fields)
	case m.Flags:
		s.devicef("    points:\n      flags: { type: uint16, field: hex2, read: { send: \"${AA}2\", reply: \"!{AA}{TT:2}{CC:2}{value}\" } }\n")
		s.rule(mapping.Input, "flags", 1)
	}
}

// knownMarkers lists the decimal fault markers of all built-in profiles, so that
// an unknown module's is not served as a reading.
func knownMarkers() (quoted []string) {
	for _, p := range profile.All() {
		for _, point := range pointsOf(p, p.Protocols[len(p.Protocols)-1], nil) {
			if point.Text == nil || point.Type != mapping.Float64 {
				continue
			}
			for _, marker := range point.Text.Faults {
				if q := strconv.Quote(marker); !slices.Contains(quoted, q) {
					quoted = append(quoted, q)
				}
			}
		}
	}
	return quoted
}
