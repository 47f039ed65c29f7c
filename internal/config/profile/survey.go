package profile

import (
	"cmp"
	"fmt"
	"iter"
	"maps"
	"slices"

	"github.com/busloom/busloom/internal/suggest"
	"github.com/busloom/busloom/serialbus"
)

// An Option is a setting of the module that the config has to repeat.
type Option struct {
	Name, Doc  string
	Choices    []string
	Aliases    []Setting // each alias, as Option, with its Choice
	Default    string
	PerChannel bool
	Required   bool // the config must state it
}

// Options returns the options that apply with a protocol and the settings known so far.
func (p *Profile) Options(protocol serialbus.Protocol, known []Setting) (options []Option) {
	s := settings{protocol: protocol, options: map[string][]string{}}
	for _, setting := range known {
		s.options[setting.Option] = []string{setting.Choice}
	}
	for _, o := range p.options {
		f := o.under(s, 0)
		if f.Get("unavailable").Present() {
			continue
		}
		option := Option{
			Name: o.name, Doc: f.Get("doc").Text(), Choices: f.Get("choices").Texts(),
			Default: f.Get("default").Text(), PerChannel: f.Get("channels").Present(),
		}
		option.Required = option.Default == "" && !f.Get("optional").Bool(false)
		for _, alias := range f.Get("aliases").Entries() {
			option.Aliases = append(option.Aliases, Setting{alias.Key(), alias.Text()})
		}
		options = append(options, option)
	}
	return options
}

// A Setup is one way to set a module up, with the same choice on every channel.
type Setup struct {
	Protocol serialbus.Protocol
	Settings []Setting
	Points   []Point
}

// maxSetups bounds the survey of a profile with very many options.
const maxSetups = 1000

// Setups yields every combination of protocol and choices.
func (p *Profile) Setups() iter.Seq[Setup] {
	return func(yield func(Setup) bool) {
		for _, protocol := range p.Protocols {
			for _, s := range p.combinations(protocol) {
				setup := Setup{Protocol: protocol, Points: p.resolvePoints(p.points, s)}
				for _, o := range p.options {
					if choice := s.value(o.name, 0); choice != "" {
						setup.Settings = append(setup.Settings, Setting{o.name, choice})
					}
				}
				if !yield(setup) {
					return
				}
			}
		}
	}
}

func (p *Profile) combinations(protocol serialbus.Protocol) []settings {
	all := []settings{{protocol: protocol, options: map[string][]string{}}}
	for _, o := range p.options {
		var next []settings
		for _, s := range all {
			f := o.under(s, 0)
			if f.Get("unavailable").Present() {
				next = append(next, s)
				continue
			}
			for _, choice := range f.Get("choices").Texts() {
				with := settings{protocol, maps.Clone(s.options)}
				with.options[o.name] = []string{choice}
				next = append(next, with)
			}
		}
		all = slices.Clip(next[:min(len(next), maxSetups)])
	}
	return all
}

// Setup returns the setup with the given settings. Every other option has its
// default, or else its first choice unless it is optional.
func (p *Profile) Setup(protocol serialbus.Protocol, given []Setting) (Setup, error) {
	for _, g := range given {
		if !slices.ContainsFunc(p.options, named(g.Option)) {
			return Setup{}, fmt.Errorf("%s has no option %q; %s", p.Name, g.Option, suggest.Name(g.Option, "options", p.optionNames()))
		}
	}
	setup, s := Setup{Protocol: protocol}, settings{protocol: protocol, options: map[string][]string{}}
	for _, o := range p.options {
		f := o.under(s, 0)
		choices, typed := f.Get("choices").Texts(), f.Get("default").Text()
		if i := slices.IndexFunc(given, func(g Setting) bool { return named(g.Option)(o) }); i >= 0 {
			typed = given[i].Choice
		}
		if f.Get("unavailable").Present() || len(choices) == 0 || typed == "" && f.Get("optional").Bool(false) {
			continue
		}
		choice := findChoice(cmp.Or(typed, choices[0]), f)
		if choice == "" {
			return Setup{}, fmt.Errorf("%q is not a choice of %s; %s", typed, o.name, suggest.List("choices", choices))
		}
		s.options[o.name], setup.Settings = []string{choice}, append(setup.Settings, Setting{o.name, choice})
	}
	setup.Points = p.resolvePoints(p.points, s)
	return setup, p.report.Err()
}
