package scan

import (
	"context"
	"fmt"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"unicode"

	"github.com/busloom/busloom/internal/config/profile"
	"github.com/busloom/busloom/internal/wire/modbus"
	"github.com/busloom/busloom/mapping"
	"github.com/busloom/busloom/serialbus"
)

// The text commands that change nothing in any module. Others that look like
// reads store, clear or calibrate in some.
const (
	askName     = "$%02XM"
	askConfig   = "$%02X2"
	askReadings = "#%02X"
)

var (
	configReply   = regexp.MustCompile(`^[[:xdigit:]]{6}$`)
	readingsReply = regexp.MustCompile(`^([-+]\d+(\.\d+)?)+$`)
)

// zlgBauds lists the rates by ZLG's baud code. ADAM's codes are higher by 3.
var zlgBauds = []int{1200, 2400, 4800, 9600, 19200, 38400, 57600, 115200}

// identifyText finds out what it can of a module that gave reply to asked.
func (s *scanner) identifyText(ctx context.Context, m *Module, asked, reply []byte) {
	m.Protocol = serialbus.ADAM
	if asked[0] == '$' && reply == nil { // it refused to tell its name
		asked = fmt.Appendf(nil, askReadings, m.Address)
		reply, _ = s.ask(ctx, m.Device, asked)
	}
	if asked[0] == '#' {
		if readingsReply.Match(reply) {
			m.Fields = strings.Count(string(reply), "+") + strings.Count(string(reply), "-")
		}
		return
	}

	m.Model = strings.TrimSpace(string(reply))
	for _, p := range s.profiles {
		if slices.ContainsFunc(p.Identity.Names, func(name string) bool { return strings.EqualFold(name, m.Model) }) {
			m.Profile = p
			m.Protocol = p.Protocols[slices.IndexFunc(p.Protocols, func(p serialbus.Protocol) bool { return !p.Modbus() })]
		}
	}
	config, _ := s.ask(ctx, m.Device, fmt.Appendf(nil, askConfig, m.Address))
	if m.Flags = configReply.Match(config); !m.Flags {
		return
	}
	fields, _ := strconv.ParseUint(string(config), 16, 32)
	baudCode, format := int(fields>>8&0xFF), int(fields&3)
	switch {
	case m.Profile == nil && baudCode == slices.Index(zlgBauds, m.Line.Baud):
		m.Protocol = serialbus.ZLG
	case m.Profile != nil && format < len(m.Profile.Identity.Formats):
		m.Settings = append(m.Settings, profile.Setting{Option: "format", Choice: m.Profile.Identity.Formats[format]})
	}
}

func (s *scanner) identifyModbus(ctx context.Context, m *Module) {
	read := func(at mapping.Address) ([]byte, bool) {
		reply, err := s.ask(ctx, m.Device, mapping.NewQuery(at, 1).Request())
		return reply, err == nil
	}
	for _, p := range s.profiles {
		if len(p.Identity.Models) == 0 || !slices.Contains(p.Protocols, m.Protocol) {
			continue
		}
		reply, ok := read(p.Identity.Register)
		i := slices.IndexFunc(p.Identity.Models, func(model profile.Model) bool { return ok && int(model.Value) == modbus.Word(reply, 2) })
		if i < 0 {
			continue
		}
		// Any module may hold that number by chance, so the profile's first point
		// has to be there too.
		settings := p.Identity.Models[i].Options
		if _, ok := read(pointsOf(p, m.Protocol, settings)[0].At); ok {
			m.Profile, m.Settings, m.Model = p, settings, fmt.Sprintf("0x%X", p.Identity.Models[i].Value)
			return
		}
	}

	if reply, err := s.ask(ctx, m.Device, []byte{modbus.EncapsulatedInterface, modbus.ReadDeviceID, 1, 0}); err == nil {
		id := modbus.ParseIdentity(reply)
		m.Model = strings.TrimSpace(strings.Map(printable, id[modbus.VendorName]+" "+id[modbus.ProductCode]))
	}
	for _, at := range s.likelyAddresses() {
		known := func(other mapping.Address) bool { return other.Table == at.Table }
		if !slices.ContainsFunc(m.Readable, known) {
			if _, ok := read(at); ok {
				m.Readable = append(m.Readable, at)
			}
		}
	}
}

func printable(r rune) rune {
	if unicode.IsPrint(r) {
		return r
	}
	return '?'
}

// likelyAddresses lists the start of each table, then where the built-in
// profiles have their first point.
func (s *scanner) likelyAddresses() []mapping.Address {
	addresses := []mapping.Address{{Table: mapping.Input}, {Table: mapping.Holding}, {Table: mapping.Coil}, {Table: mapping.Discrete}}
	for _, p := range s.profiles {
		if protocol := p.Protocols[0]; protocol.Modbus() {
			if at := pointsOf(p, protocol, nil)[0].At; !slices.Contains(addresses, at) {
				addresses = append(addresses, at)
			}
		}
	}
	return addresses
}

// pointsOf returns a profile's points in the first setup that has the settings.
func pointsOf(p *profile.Profile, protocol serialbus.Protocol, settings []profile.Setting) []profile.Point {
	for setup := range p.Setups() {
		lacks := func(s profile.Setting) bool { return !slices.Contains(setup.Settings, s) }
		if setup.Protocol == protocol && !slices.ContainsFunc(settings, lacks) {
			return setup.Points
		}
	}
	return nil
}
