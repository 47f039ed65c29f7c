package config

import (
	"math"
	"strings"

	"github.com/busloom/busloom/internal/config/profile"
	"github.com/busloom/busloom/internal/config/yamlfile"
	"github.com/busloom/busloom/internal/wire/modbus"
	"github.com/busloom/busloom/mapping"
)

var (
	ruleKeys = []string{
		"at", "from", "count", "type", "order", "scale", "offset", "bit", "invert",
		"unit", "read_only", "on_fail", "on_fault",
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
	rules := make([]mapping.Rule, 0, len(items))
	nodes := items[:0]
	for _, item := range items {
		before := l.report.Failures()
		rule := readRule(item.Fields(ruleKeys...), l.config.Server.Unit)
		if l.units[rule.Unit] == (claim{}) {
			l.units[rule.Unit] = claim{"the map", item.Line()}
		}
		if l.report.Failures() == before && !l.fromBroken(rule.From) {
			rules, nodes = append(rules, rule), append(nodes, item)
		}
	}

	var devices []mapping.Device
	for _, d := range l.config.Devices {
		devices = append(devices, l.mappingDevice(d))
	}
	var problems []mapping.Problem
	l.config.Map, problems = mapping.New(devices, rules)
	for _, problem := range problems {
		place := n
		if problem.Rule >= 0 {
			place = n.At(nodes[problem.Rule].Fields(ruleKeys...).Get(problem.Key))
		}
		if problem.Warning {
			place.Warnf("%s", problem.Message)
		} else {
			place.Errorf("%s", problem.Message)
		}
	}
}

func (l *loader) fromBroken(source string) bool {
	for range 2 { // device.point, or device.point.N
		source = source[:max(strings.LastIndexByte(source, '.'), 0)]
		if l.broken[source] {
			return true
		}
	}
	return false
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
		From:     strings.TrimSpace(f.Need("from", "oven.ai").Text()),
		Count:    f.Get("count").Int(0, 1, modbus.AddressSpace),
		Type:     yamlfile.Choice(f.Get("type"), "", clientTypes...),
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
