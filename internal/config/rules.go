package config

import (
	"math"
	"slices"
	"strings"

	"github.com/busloom/busloom/internal/config/profile"
	"github.com/busloom/busloom/internal/config/yamlfile"
	"github.com/busloom/busloom/internal/wire/modbus"
	"github.com/busloom/busloom/mapping"
)

var (
	ruleKeys = []string{
		"at", "from", "count", "type", "order", "scale", "offset", "bit", "invert",
		"unit", "read_only", "on_fail", "on_fault", "stride", "doc",
	}
	clientTypes = []mapping.Type{
		mapping.Int16, mapping.Uint16, mapping.Int32, mapping.Uint32, mapping.Int64, mapping.Uint64,
		mapping.Float32, mapping.Float64, mapping.Bits,
	}
)

func (l *loader) readMap(n yamlfile.Node) {
	var items []yamlfile.Node
	if n.IsList() {
		items = n.Items()
	} else if !n.Blank() {
		n.Errorf("this needs a list of rules, each after a dash, as in - { at: input.0, from: oven.ai }")
	}

	// Rules with errors of their own, or whose device has, are left out, so that
	// the others are still checked and nothing is reported twice.
	type origin struct{ item, group int }
	rules, origins := make([]mapping.Rule, 0, len(items)), make([]origin, 0, len(items))
	for i, item := range items {
		before := l.report.Failures()
		f := item.Fields(ruleKeys...)
		rule := readRule(f, l.config.Server.Unit)
		if l.units[rule.Unit] == (claim{}) {
			l.units[rule.Unit] = claim{"the map", item.Line()}
		}
		for j, group := range l.spread(rule, f) {
			if l.report.Failures() == before {
				rules, origins = append(rules, group...), append(origins, slices.Repeat([]origin{{i, j}}, len(group))...)
			}
		}
	}

	var devices []mapping.Device
	for _, d := range l.config.Devices {
		devices = append(devices, l.mappingDevice(d))
	}
	var problems []mapping.Problem
	l.config.Map, problems = mapping.New(devices, rules)
	blamed := map[int]int{} // by item, its first group with an error
	for _, problem := range problems {
		if problem.Rule < 0 {
			n.Errorf("%s", problem.Message)
			continue
		}
		o := origins[problem.Rule]
		f := items[o.item].Fields(ruleKeys...)
		place := n.At(f.Get(problem.Key))
		switch first, again := blamed[o.item]; {
		case problem.Warning:
			place.Warnf("%s", problem.Message)
		case again && first != o.group && !f.Get("from").IsList(): // the members of a series have the same mistakes
		case problem.Key == "at" && o.group > 0 && f.Get("stride").Present():
			blamed[o.item] = o.group
			place.Errorf("%s; check stride", problem.Message)
		default:
			blamed[o.item] = o.group
			place.Errorf("%s", problem.Message)
		}
	}
}

func (l *loader) mappingDevice(d *Device) mapping.Device {
	device := mapping.Device{
		Name: d.Name, Address: d.Address, TextAddress: d.TextAddress, Modbus: d.Protocol.Modbus(),
		ReadOnly: d.ReadOnly || l.config.Server.ReadOnly, Cached: d.MaxAge > 0,
		MaxRegisters: d.Quirks.MaxRegisters, MaxBits: d.Quirks.MaxBits, MaxGap: d.Quirks.MaxGap, WriteFunction: d.Quirks.WriteFunction,
	}
	if !l.broken[d.Name] {
		for _, p := range d.Points {
			device.Points = append(device.Points, p.Point)
		}
	}
	return device
}

func readRule(f yamlfile.Fields, defaultUnit uint8) mapping.Rule {
	rule := mapping.Rule{
		Unit:     uint8(f.Get("unit").Int(int(defaultUnit), 0, 255)),
		At:       yamlfile.Parse(f.Need("at", "input.0"), mapping.Address{}, mapping.ParseAddress),
		Doc:      f.Get("doc").Text(),
		Count:    f.Get("count").Int(0, 1, modbus.AddressSpace),
		Type:     profile.ReadType(f.Get("type"), "", clientTypes...),
		Order:    profile.ReadOrder(f.Get("order")),
		Scale:    f.Get("scale").Scale(),
		Offset:   f.Get("offset").Float(0),
		Invert:   f.Get("invert").Bool(false),
		ReadOnly: f.Get("read_only").Bool(false),
		OnFault:  readSubstitute(f.Get("on_fault")),
		Line:     f.Line(),
	}
	if bit := f.Get("bit"); bit.Present() {
		rule.Bit = new(bit.Int(0, 0, 63))
	}
	switch onFail := f.Get("on_fail"); {
	case onFail.Is("hold"):
		rule.Hold = true
	case onFail.Is("exception"):
	case onFail.Text() != "" && !strings.ContainsAny(onFail.Text(), "0123456789") && !isNaN(onFail):
		onFail.Errorf("%q is not a choice; write exception, hold or a number", onFail.Text())
	default:
		rule.OnFail = readSubstitute(onFail)
	}
	return rule
}

func readSubstitute(n yamlfile.Node) *float64 {
	switch {
	case !n.Present():
		return nil
	case isNaN(n):
		return new(math.NaN())
	}
	return new(n.Float(0))
}

func isNaN(n yamlfile.Node) bool { return n.Is("nan") || n.Is(".nan") }
