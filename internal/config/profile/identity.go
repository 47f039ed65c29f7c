package profile

import (
	"math"
	"slices"

	"github.com/busloom/busloom/internal/config/yamlfile"
	"github.com/busloom/busloom/mapping"
)

// An Identity is how a module tells its model to a scan.
type Identity struct {
	// Names are its answers to $AAM.
	Names []string
	// Formats are the choices of the option "format", by bits 1-0 of the flags
	// in its answer to $AA2.
	Formats []string
	// Models are the values that a Modbus module has in Register.
	Register mapping.Address
	Models   []Model
}

// A Model is one value of an identifying register, and the options that it implies.
type Model struct {
	Value   uint16
	Options []Setting
}

// A Setting is an option and its choice.
type Setting struct{ Option, Choice string }

func (p *Profile) readIdentity(n yamlfile.Node) (id Identity) {
	f := n.Fields("names", "formats", "register", "models")
	id.Names = f.Get("names").Texts()
	for _, item := range f.Get("formats").Items() {
		id.Formats = append(id.Formats, p.readSetting("format", item).Choice)
	}
	if f.Get("models").Present() {
		id.Register = yamlfile.Parse(f.Need("register", "holding.0"), id.Register, mapping.ParseAddress)
	}
	for _, entry := range f.Get("models").Entries() {
		value, ok := yamlfile.ParseInt(entry.Key())
		if !ok || value < 0 || value > math.MaxUint16 {
			entry.Errorf("a model is the register's value, from 0 to 65535")
		}
		model := Model{Value: uint16(value)}
		for _, option := range entry.Entries() {
			model.Options = append(model.Options, p.readSetting(option.Key(), option))
		}
		id.Models = append(id.Models, model)
	}
	return id
}

func (p *Profile) readSetting(option string, choice yamlfile.Node) Setting {
	i := slices.IndexFunc(p.options, named(option))
	if i < 0 {
		choice.Errorf("the profile has no option %s", option)
		return Setting{}
	}
	return Setting{p.options[i].name, choose(choice, p.options[i].Fields)}
}
