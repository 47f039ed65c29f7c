// Package direct reads and writes the points of one module on a port. It runs a
// gateway of its own, so that a value takes the same path as for any master.
package direct

import (
	"encoding/json"
	"errors"
	"fmt"
	"regexp"
	"strings"
	"time"

	"github.com/busloom/busloom/internal/config/profile"
	"github.com/busloom/busloom/mapping"
	"github.com/busloom/busloom/serialbus"
)

// A Module says how to reach a module. What is empty has a config's default.
type Module struct {
	Line                       serialbus.Config
	Address, Profile, Protocol string
	Options                    []profile.Setting
	Checksum                   bool
	Timeout                    time.Duration

	// What a target holds that is an address and not a point.
	Type  mapping.Type
	Order mapping.Order
	Count int
}

// device is the module's name in its config.
const device = "module"

type object = map[string]any

// source returns the config that maps the targets, and the name of each in it. JSON
// is YAML, and keeps the user's text from being anything else.
func (m *Module) source(targets []string) (source []byte, names []string) {
	points, options := object{}, object{}
	for _, target := range targets {
		if at, err := mapping.ParseAddress(target); err == nil {
			point := object{"at": at.String(), "count": m.Count}
			if !at.Table.Bits() {
				point["type"], point["order"] = m.Type, m.Order
			}
			target = rawName(at)
			points[target] = point
		}
		names = append(names, device+"."+target)
	}
	for _, o := range m.Options {
		if options[o.Option] = o.Choice; strings.Contains(o.Choice, ",") { // one for each channel
			options[o.Option] = strings.Split(o.Choice, ",")
		}
	}
	d := object{"bus": "line", "points": points, "options": options, "checksum": m.Checksum}
	for key, value := range map[string]string{"address": m.Address, "profile": m.Profile, "protocol": m.Protocol} {
		if value != "" {
			d[key] = value
		}
	}
	if m.Timeout > 0 {
		d["timeout"] = m.Timeout.String()
	}
	source, _ = json.Marshal(object{ // it is made of texts and numbers
		// A gateway has to listen. This one answers no unit id there.
		"server":  object{"listen": object{"port": "127.0.0.1:0", "units": 2, "read_only": true}},
		"buses":   object{"line": object{"port": m.Line.Port, "baud": m.Line.Baud, "format": m.Line.Format, "echo": m.Line.Echo, "rs485": m.Line.RS485}},
		"devices": object{device: d},
		"map":     []object{{"at": "holding.0", "from": names}},
	})
	return source, names
}

// rawName is the name of the point that is declared for an address.
func rawName(at mapping.Address) string { return fmt.Sprintf("%s[%d]", at.Table, at.Index) }

// rawNames finds those names in a text.
var rawNames = regexp.MustCompile(`\b(coil|discrete|input|holding)\[(\d+)\]`)

// file names the config in messages.
const file = "flags"

var (
	place   = regexp.MustCompile(`(?m)^flags:1: (?:map[.a-z]*: |devices\.module: |(?:devices\.module|buses\.line)\.(\w+)[^:]*: )`)
	asFlags = strings.NewReplacer("--options", "--option", "--: ", "", "--points: ", "",
		"address is missing; add it, as in address: 1", "give the device's address, as in --address 1",
		"set protocol to", "set --protocol to", "give it a profile or points", "give --profile, or name an address such as holding.0")
)

// reword makes the errors of the config into those of the flags.
func reword(err error) error {
	return errors.New(asFlags.Replace(place.ReplaceAllString(err.Error(), "--$1: ")))
}
