package profile

import (
	"iter"
	"maps"
	"slices"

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
