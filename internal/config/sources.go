package config

import (
	"cmp"
	"slices"
	"strings"

	"github.com/busloom/busloom/internal/config/profile"
	"github.com/busloom/busloom/internal/config/yamlfile"
	"github.com/busloom/busloom/internal/wire/modbus"
	"github.com/busloom/busloom/mapping"
)

// A source is one point or channel that a rule's from stands for.
type source struct {
	name, doc string
	starred   bool
}

// spread returns a rule for each source of a rule as it is written, in the groups
// that stride keeps apart.
func (l *loader) spread(rule mapping.Rule, f yamlfile.Fields) (groups [][]mapping.Rule) {
	stride := f.Get("stride").Int(0, 1, modbus.AddressSpace-1)
	sources, several := l.readSources(f.Need("from", "oven.ai"))
	if stride > 0 && !several && sources != nil {
		f.Get("stride").Errorf("stride keeps the members of a series or of a list apart, and from has neither; remove it")
	}
	if last := int(rule.At.Index) + stride*(len(sources)-1); last >= modbus.AddressSpace {
		f.Get("stride").Errorf("the last of %d would start at %d, past 65535; lower at or stride", len(sources), last)
	}
	for i, group := range sources {
		rules := make([]mapping.Rule, len(group))
		for j, s := range group {
			r := rule
			r.From, r.Doc, r.ReadOnly = s.name, cmp.Or(rule.Doc, s.doc), rule.ReadOnly || s.starred
			r.At.Index += uint16(i * stride)
			r.Behind = j > 0 || i > 0 && stride == 0
			if n := f.Get("read_only"); s.starred && n.Present() && !rule.ReadOnly {
				n.Errorf("* maps read-only, since a profile may have settings too; name the points that clients may write")
			}
			rules[j] = r
		}
		groups = append(groups, rules)
	}
	return groups
}

// readSources gives a group to each member if from names one series only, and else to
// each device of each entry. It gives none if one of the devices has errors.
func (l *loader) readSources(from yamlfile.Node) (groups [][]source, several bool) {
	items := from.Items()
	if from.IsList() && len(items) == 0 {
		from.Errorf("the list is empty; name a point, as in from: oven.ai")
	}
	var names []string
	for _, item := range items {
		name, rest, devices := l.splitSource(strings.TrimSpace(item.Text()))
		if l.broken[name] || slices.ContainsFunc(devices, func(d *Device) bool { return l.broken[d.Name] }) {
			return nil, false
		}
		if devices == nil { // the map says what is wrong with it
			groups = append(groups, []source{{name: rest}})
		}
		for _, d := range devices {
			groups = append(groups, l.sourcesOf(d, rest, item))
		}
		names = append(names, name)
	}
	if names = slices.Compact(names); len(names) != 1 || l.series[names[0]] == nil {
		return groups, len(groups) > 1
	}
	members := len(l.series[names[0]])
	for i := members; i < len(groups); i++ {
		groups[i%members] = append(groups[i%members], groups[i]...)
	}
	return groups[:members], true
}

// sourcesOf returns what "point", "point.N" or "*" stands for in a device.
func (l *loader) sourcesOf(d *Device, rest string, n yamlfile.Node) (sources []source) {
	point, channel, _ := strings.Cut(rest, ".")
	if i := slices.IndexFunc(d.Points, func(p profile.Point) bool { return strings.EqualFold(p.Name, point) }); i >= 0 {
		return []source{{name: d.Name + "." + rest, doc: d.Points[i].Doc}}
	}
	if rest != "*" {
		if at, err := mapping.ParseAddress(channel); err == nil && strings.EqualFold(at.Table.String(), point) && channel[0] != '0' {
			n.Warnf("%s.%s is wire address %s; if the manual's %[3]s is a reference, write %[1]s.%[4]s, and else write the address in hex", d.Name, rest, channel, at)
		}
		return []source{{name: d.Name + "." + rest}}
	}
	for _, p := range d.Points {
		if p.Unavailable == "" && !p.IsTrigger() {
			sources = append(sources, source{d.Name + "." + p.Name, p.Doc, true})
		}
	}
	if sources == nil {
		n.Errorf("* stands for a device's points, and this one has none to read; give it a profile or points")
	}
	return sources
}
