package listing

import (
	"cmp"
	"fmt"
	"io"
	"slices"
	"strconv"
	"strings"

	"github.com/busloom/busloom/internal/config/profile"
	"github.com/busloom/busloom/internal/table"
	"github.com/busloom/busloom/mapping"
)

// Profiles lists the built-in profiles.
func Profiles(w io.Writer) error {
	list := table.New("PROFILE", "PROTOCOLS", "DEVICE")
	for _, p := range profile.All() {
		list.Add(p.Name, p.ProtocolList(), p.Title)
	}
	return table.Print(w, list)
}

// Profile prints a profile's protocols, options, points and notes.
func Profile(w io.Writer, p *profile.Profile) error {
	d := describe(p)
	if _, err := fmt.Fprintf(w, "%s: %s\nProtocols: %s\n\n", p.Name, p.Title, p.ProtocolList()); err != nil {
		return err
	}
	notes := table.New()
	for _, note := range d.notes {
		notes.Add("- " + note)
	}
	return table.Print(w, d.options, d.points, notes)
}

// A description is a profile across all its setups.
type description struct {
	options, points *table.Table
	notes           []string
}

func describe(p *profile.Profile) description {
	d := description{
		options: table.New("OPTION", "CHOICES", "DEFAULT", "MEANING"),
		points:  table.New("POINT", "CHANNELS", "ACCESS", "UNIT", "RANGE", "PROTOCOLS", "IN DEVICE", "MEANING"),
		notes:   slices.Clone(p.Notes),
	}
	for _, o := range p.Options("", nil) {
		if o.PerChannel {
			o.Doc += "; one value, or a list by channel"
		}
		if alwaysRequired(p, o.Name) {
			o.Default = "required"
		}
		var aliases []string
		for _, alias := range o.Aliases {
			aliases = append(aliases, alias.Option+" is "+alias.Choice)
		}
		if len(aliases) > 0 {
			d.notes = append(d.notes, fmt.Sprintf("Other names in %s: %s.", o.Name, strings.Join(aliases, ", ")))
		}
		d.options.Add(o.Name, strings.Join(o.Choices, ", "), cmp.Or(o.Default, "none"), strings.TrimPrefix(o.Doc, "; "))
	}

	var summaries []*pointSummary
	for setup := range p.Setups() {
		for i, point := range setup.Points {
			if i == len(summaries) {
				summaries = append(summaries, &pointSummary{name: point.Name})
			}
			if point.Unavailable == "" {
				summaries[i].add(string(setup.Protocol), &point)
			}
		}
	}
	var assumptions []string
	pointsOf := map[string][]string{}
	for _, s := range summaries {
		d.points.Add(s.row()...)
		for _, inferred := range s.inferred {
			if pointsOf[inferred] == nil {
				assumptions = append(assumptions, inferred)
			}
			pointsOf[inferred] = append(pointsOf[inferred], s.name)
		}
	}
	for _, inferred := range assumptions {
		d.notes = append(d.notes, fmt.Sprintf("Inferred, for %s: %s.", strings.Join(pointsOf[inferred], ", "), inferred))
	}
	return d
}

// A pointSummary gathers the different forms that a point takes.
type pointSummary struct {
	name, doc                                  string
	counts                                     []int
	access, units, ranges, protocols, inferred []string
	places                                     []string // in Modbus
}

func (s *pointSummary) add(protocol string, p *profile.Point) {
	note := func(list *[]string, item string) {
		if item != "" && !slices.Contains(*list, item) {
			*list = append(*list, item)
		}
	}
	s.doc, s.counts = p.Doc, append(s.counts, len(p.Channels))
	note(&s.protocols, protocol)
	note(&s.inferred, p.Inferred)
	if p.Text == nil {
		note(&s.places, p.At.String())
	}
	switch {
	case p.IsTrigger():
		note(&s.access, "command")
	case p.Writable():
		note(&s.access, "read/write")
	default:
		note(&s.access, "read")
	}
	for _, c := range p.Channels {
		note(&s.units, c.Unit)
		note(&s.ranges, validValues(p, c))
	}
}

func validValues(p *profile.Point, c mapping.Channel) string {
	switch {
	case p.IsTrigger(), p.Type == mapping.Bit, p.Codes != nil, p.Mask != 0 && p.Mask&(p.Mask-1) == 0:
		return "bit"
	case len(p.Choices) > 0:
		return "write " + strings.ReplaceAll(strings.Trim(fmt.Sprint(p.Choices), "[]"), " ", "/")
	case c.Min != c.Max:
		return fmt.Sprintf("%g to %g", c.Min, c.Max)
	}
	return ""
}

func (s *pointSummary) row() []string {
	channels := ""
	if len(s.counts) > 0 {
		low, high := slices.Min(s.counts), slices.Max(s.counts)
		if channels = strconv.Itoa(low); high > low {
			channels += " to " + strconv.Itoa(high)
		}
	}
	if len(s.ranges) > 1 {
		s.ranges = []string{"by option"}
	}
	join := func(items []string) string { return strings.Join(items, ", ") }
	return []string{s.name, channels, join(s.access), join(s.units), join(s.ranges), join(s.protocols), join(s.places), s.doc}
}

// alwaysRequired reports whether a config must give an option in every protocol,
// even if it leaves the other options at their defaults.
func alwaysRequired(p *profile.Profile, name string) bool {
	var defaults []profile.Setting
	for _, o := range p.Options("", nil) {
		if o.Default != "" {
			defaults = append(defaults, profile.Setting{Option: o.Name, Choice: o.Default})
		}
	}
	for _, protocol := range p.Protocols {
		if !slices.ContainsFunc(p.Options(protocol, defaults), func(o profile.Option) bool { return o.Name == name && o.Required }) {
			return false
		}
	}
	return true
}
