// Package profile loads module profiles: YAML files that declare a module's
// points, and the options on which their encoding depends.
package profile

import (
	"cmp"
	"slices"
	"strings"

	"github.com/busloom/busloom/internal/config/yamlfile"
	"github.com/busloom/busloom/internal/wire/modbus"
	"github.com/busloom/busloom/internal/wire/textcmd"
	"github.com/busloom/busloom/mapping"
	"github.com/busloom/busloom/serialbus"
)

// A Profile describes a kind of module. Mistakes that show only with certain
// options go to the report that it was parsed with.
type Profile struct {
	Name      string
	Title     string
	Notes     []string
	Protocols []serialbus.Protocol
	Quirks    Quirks
	Identity  Identity
	Source    []byte

	report    *yamlfile.Report
	check     textcmd.Check
	refusals  []string
	options   []declaration
	points    []declaration
	registers encoding
}

// Quirks are a module's limits, which a profile or a device may state.
type Quirks struct {
	MaxRegisters, MaxBits, MaxGap int
	AutoGap                       bool // holes are spanned where that pays; MaxGap is then 0
	WriteFunction                 mapping.WriteFunction
	Silence                       int // characters
}

// QuirkKeys are the keys that ReadQuirks reads.
var QuirkKeys = []string{"max_registers", "max_bits", "max_gap", "write_function", "silence"}

// ReadQuirks returns q with the quirks that f states.
func ReadQuirks(f yamlfile.Fields, q Quirks) Quirks {
	if gap := f.Get("max_gap"); gap.Present() {
		if q.MaxGap, q.AutoGap = 0, gap.Is("auto"); !q.AutoGap {
			q.MaxGap = gap.Int(0, 0, modbus.MaxReadBits)
		}
	}
	return Quirks{
		MaxRegisters:  f.Get("max_registers").Int(q.MaxRegisters, 1, modbus.MaxReadRegisters),
		MaxBits:       f.Get("max_bits").Int(q.MaxBits, 1, modbus.MaxReadBits),
		MaxGap:        q.MaxGap,
		AutoGap:       q.AutoGap,
		WriteFunction: readWriteFunction(f, q.WriteFunction),
		Silence:       f.Get("silence").Int(q.Silence, 0, 100),
	}
}

func readWriteFunction(f yamlfile.Fields, absent mapping.WriteFunction) mapping.WriteFunction {
	return yamlfile.Choice(f.Get("write_function"), absent, mapping.WriteSingle, mapping.WriteMultiple)
}

var profileKeys = append([]string{"version", "title", "notes", "protocols", "options", "points", "identify", "check", "refusals", "type", "order"}, QuirkKeys...)

// Parse reads a profile file. It returns nil if the file has errors.
func Parse(report *yamlfile.Report, file string, source []byte) *Profile {
	before := report.Failures()
	root, ok := report.Parse(file, source)
	if !ok {
		return nil
	}
	f := root.Fields(profileKeys...)
	f.Get("version").CheckVersion()
	p := &Profile{
		Name: file, Title: f.Get("title").Text(), Notes: f.Get("notes").Texts(),
		Quirks: ReadQuirks(f, Quirks{}), Source: source, report: report,
	}
	p.registers = encoding{ReadType(f.Get("type"), "", pointTypes...), ReadOrder(f.Get("order"))}
	if f.Get("type").Present() { // a wrong one is not also missing from each point
		p.registers.typ = cmp.Or(p.registers.typ, mapping.Uint16)
	}
	beforeFraming := report.Failures()
	protocols := f.Need("protocols", "[rtu, ascii]")
	for _, item := range protocols.Items() {
		p.Protocols = append(p.Protocols, yamlfile.Parse(item, serialbus.RTU, serialbus.ParseProtocol))
	}
	if protocols.IsList() && len(p.Protocols) == 0 {
		protocols.Errorf("name at least one of rtu, ascii, zlg, adam, text")
	}
	p.readFraming(f)
	framed := report.Failures() == beforeFraming
	for _, entry := range f.Get("options").Entries() {
		p.options = append(p.options, p.declareOption(entry))
	}
	p.points = p.declarePoints(f.Need("points", "{ level: { at: input.0, type: int16 } }"), nil)
	for i := range p.points {
		p.points[i].inProfile = true
	}
	for _, o := range p.options {
		if n := o.Get("channels"); n.Present() && !slices.ContainsFunc(p.points, named(n.Text())) {
			n.Errorf("there is no point %q; name the point whose channels the option can differ by", n.Text())
		}
	}
	p.Identity = p.readIdentity(f.Get("identify"))
	if report.Failures() == before {
		return p
	}
	for _, protocol := range p.Protocols {
		if framed {
			p.checkPlainPoints(p.points, protocol)
		}
	}
	return nil
}

// Empty returns the profile of a device that has none, for its own points.
func Empty(report *yamlfile.Report) *Profile { return &Profile{report: report} }

// ProtocolList names the profile's protocols.
func (p *Profile) ProtocolList() string {
	var names []string
	for _, protocol := range p.Protocols {
		names = append(names, string(protocol))
	}
	return strings.Join(names, ", ")
}

// Resolve returns a device's points: the profile's, as they are with the
// device's protocol and options, and then its own. It reports whether all is well.
func (p *Profile) Resolve(protocol serialbus.Protocol, options, own yamlfile.Node) ([]Point, bool) {
	before := p.report.Failures()
	declared := append(slices.Clip(p.points), p.declarePoints(own, p.points)...)
	beforeOptions := p.report.Failures()
	s := p.readSettings(protocol, options)
	if p.report.Failures() > beforeOptions {
		p.checkPlainPoints(declared, protocol)
		return nil, false
	}
	points := p.resolvePoints(declared, s)
	return points, p.report.Failures() == before
}
