package profile

import (
	"slices"
	"strings"

	"github.com/busloom/busloom/internal/config/yamlfile"
	"github.com/busloom/busloom/internal/suggest"
	"github.com/busloom/busloom/serialbus"
)

var (
	optionCaseKeys = []string{"choices", "default", "optional", "unavailable"}
	optionKeys     = append([]string{"doc", "aliases", "channels"}, optionCaseKeys...)
)

func (p *Profile) declareOption(n yamlfile.Node) declaration {
	o := p.declare(n, optionKeys, optionCaseKeys)
	o.name = strings.ToLower(o.name)
	if o.name == "protocol" || o.name == "channel" || slices.ContainsFunc(p.options, named(o.name)) {
		n.Errorf("the name %s is taken; choose another", o.name)
	}
	if choices := o.Need("choices", "[0-10V, 4-20mA]"); choices.IsList() && len(choices.Texts()) == 0 {
		choices.Errorf("list at least one choice")
	}
	for _, n := range append(o.Get("aliases").Entries(), o.Get("default").Items()...) {
		choose(n, o.Fields)
	}
	return o
}

func (p *Profile) optionNames() (names []string) {
	for _, o := range p.options {
		names = append(names, o.name)
	}
	return names
}

// choose returns the option's choice that n names.
func choose(n yamlfile.Node, option yamlfile.Fields) string {
	typed := n.Text()
	choice := findChoice(typed, option)
	if choice == "" && typed != "" {
		n.Errorf("%q is not a choice here; %s", typed, suggest.List("choices", option.Get("choices").Texts()))
	}
	return choice
}

// findChoice returns the option's choice that a text names, by itself or by an alias, or "".
func findChoice(typed string, option yamlfile.Fields) string {
	plain := func(s string) string {
		return strings.TrimPrefix(strings.TrimPrefix(strings.ToLower(strings.Join(strings.Fields(s), "")), "±"), "0x")
	}
	wanted := plain(typed)
	for _, alias := range option.Get("aliases").Entries() {
		if plain(alias.Key()) == wanted {
			wanted = plain(alias.Text())
			break
		}
	}
	choices := option.Get("choices").Texts()
	if i := slices.IndexFunc(choices, func(c string) bool { return plain(c) == wanted }); i >= 0 {
		return choices[i]
	}
	return ""
}

// readSettings reads a device's options.
func (p *Profile) readSettings(protocol serialbus.Protocol, n yamlfile.Node) settings {
	s := settings{protocol: protocol, options: map[string][]string{}}
	if len(p.options) == 0 && len(n.Entries()) > 0 {
		n.Errorf("options belong to a profile that declares them, and this device has none such; remove them")
		return s
	}
	given := n.Fields(p.optionNames()...)
	for _, o := range p.options {
		option, value := o.under(s, 0), given.Get(o.name)
		switch reason := option.Get("unavailable"); {
		case reason.Present() && value.Present():
			value.Errorf("%s; remove this option", reason.Text())
		case reason.Present():
		case value.IsList() && !option.Get("channels").Present():
			value.Errorf("this option is the same for all channels; give one value")
		case value.Present():
			for _, item := range value.Items() {
				s.options[o.name] = append(s.options[o.name], choose(item, option))
			}
		case option.Get("default").Present():
			s.options[o.name] = []string{choose(option.Get("default"), option)}
		case !option.Get("optional").Bool(false):
			given.Errorf("%s needs the option %s, as it is set in the device; %s",
				p.Name, o.name, suggest.List("choices", option.Get("choices").Texts()))
		}
	}
	for _, o := range p.options {
		if list := given.Get(o.name); list.IsList() && o.Get("channels").Present() {
			point := p.points[slices.IndexFunc(p.points, named(o.Get("channels").Text()))]
			if want, got := channelCount(point.under(s, 0)), len(list.Items()); got != want {
				list.Errorf("%s has %d channels, and the list has %d values; give one for each, or a single value for all", point.name, want, got)
			}
		}
	}
	return s
}
