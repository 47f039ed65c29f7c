package profile

import (
	"slices"
	"strconv"
	"strings"

	"github.com/busloom/busloom/internal/config/yamlfile"
	"github.com/busloom/busloom/internal/suggest"
	"github.com/busloom/busloom/serialbus"
)

// A declaration is an option or a point as written: its keys, and cases that
// replace some of them under conditions.
type declaration struct {
	yamlfile.Fields
	name  string
	cases []variant

	// Of a point.
	inProfile bool // it is not a device's own
	faulty    bool // its keys have errors
}

type variant struct {
	yamlfile.Fields
	conditions []condition
	byChannel  bool // it may hold for some channels and not for others
}

// A condition holds if its subject has one of the values.
type condition struct {
	subject string // an option, "protocol" or "channel"
	values  []string
}

// settings are what conditions are about.
type settings struct {
	protocol serialbus.Protocol
	options  map[string][]string // one choice, or one for each channel
}

func (s settings) value(subject string, channel int) string {
	switch choices := s.options[subject]; {
	case subject == "protocol":
		return string(s.protocol)
	case subject == "channel":
		return strconv.Itoa(channel)
	case len(choices) == 1:
		return choices[0]
	case channel < len(choices):
		return choices[channel]
	}
	return ""
}

// under returns the declaration's keys as they are for a channel. Later cases win.
func (d *declaration) under(s settings, channel int) yamlfile.Fields {
	f := d.Fields
	for _, v := range d.cases {
		fails := func(c condition) bool { return !slices.Contains(c.values, s.value(c.subject, channel)) }
		if !slices.ContainsFunc(v.conditions, fails) {
			f = v.Over(f)
		}
	}
	return f
}

// mentions reports whether the declaration or any of its cases has a key.
func (d *declaration) mentions(key string) bool {
	return d.Get(key).Present() || slices.ContainsFunc(d.cases, func(v variant) bool { return v.Get(key).Present() })
}

func named(name string) func(declaration) bool {
	return func(d declaration) bool { return strings.EqualFold(d.name, name) }
}

// declare reads a declaration that may have keys, and whose cases may have caseKeys.
func (p *Profile) declare(n yamlfile.Node, keys, caseKeys []string) declaration {
	d := declaration{Fields: n.Fields(append(slices.Clip(keys), "cases")...), name: n.Name()}
	for _, item := range d.Get("cases").Items() {
		v := variant{Fields: item.Fields(append(slices.Clip(caseKeys), "if")...)}
		for _, entry := range v.Need("if", "{ protocol: rtu }").Entries() {
			c, byChannel := p.readCondition(entry)
			v.conditions, v.byChannel = append(v.conditions, c), v.byChannel || byChannel
		}
		d.cases = append(d.cases, v)
	}
	return d
}

func (p *Profile) readCondition(n yamlfile.Node) (c condition, byChannel bool) {
	c.subject = strings.ToLower(n.Key())
	option := slices.IndexFunc(p.options, named(c.subject))
	for _, item := range n.Items() {
		switch {
		case c.subject == "protocol":
			c.values = append(c.values, string(yamlfile.Parse(item, "", serialbus.ParseProtocol)))
		case c.subject == "channel":
			c.values, byChannel = append(c.values, strconv.Itoa(item.Int(0, 0, maxChannels-1))), true
		case option >= 0:
			o := p.options[option]
			c.values, byChannel = append(c.values, choose(item, o.Fields)), o.Get("channels").Present()
		default:
			n.Errorf("a condition is about protocol, channel or an option declared above; %s", suggest.List("options", p.optionNames()))
		}
	}
	return c, byChannel
}
