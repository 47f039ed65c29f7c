package mapping

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"github.com/busloom/busloom/internal/suggest"
	"github.com/busloom/busloom/internal/wire/modbus"
)

// A Device is a module as the map sees it. Beside its Points it has "online",
// "age" and "errors", and a Modbus device has the raw points "coil", "discrete",
// "input" and "holding", whose channels are its addresses.
type Device struct {
	Name    string
	Address uint8
	// TextAddress is the address as it is written, for {A}.
	TextAddress string
	Modbus      bool // it speaks Modbus, not a text protocol
	Points      []Point
	ReadOnly    bool
	// Cached says that replies are kept for later reads, which makes it worth
	// fetching a point's mapped neighbours along with it.
	Cached bool

	MaxRegisters  int // in one request; 0 for the limit of Modbus
	MaxBits       int // likewise
	MaxGap        int // unmapped addresses that one read may span
	WriteFunction WriteFunction
}

// A WriteFunction limits the Modbus functions that write to a device. With the
// empty one, a single bit or register goes by 5 or 6, and several by 15 or 16.
type WriteFunction string

// The limits.
const (
	WriteSingle   WriteFunction = "single"   // only 5 and 6
	WriteMultiple WriteFunction = "multiple" // only 15 and 16
)

var statusPoints = []*point{
	{Point: Point{Name: "online", Type: Bit, ReadOnly: true, Channels: []Channel{{}}}, origin: online},
	{Point: Point{Name: "age", Type: Uint16, ReadOnly: true, Channels: []Channel{{Unit: "s"}}}, origin: age},
	{Point: Point{Name: "errors", Type: Uint16, ReadOnly: true, Channels: []Channel{{}}}, origin: errorCount},
}

var rawPoints = func() (points []*point) {
	for _, table := range []Table{Coil, Discrete, Input, Holding} {
		p := &point{Point: Point{Name: table.String(), At: Address{Table: table}, Type: Uint16}, origin: raw, width: 1}
		if table.Bits() {
			p.Type = Bit
		}
		points = append(points, p)
	}
	return points
}()

// A device is a Device made ready for use.
type device struct {
	Device
	index    int
	points   []*point
	mapped   bool
	entries  []*entry // those that are fetched from it
	commands []*command
	polls    []Query
	probe    Query
}

func compileDevice(spec Device, index int) (*device, error) {
	d := &device{Device: spec, index: index}
	for _, declared := range spec.Points {
		p, err := compilePoint(declared)
		if err == nil {
			err = p.findExponent(spec.Points)
		}
		if err == nil && p.Unavailable == "" && d.Modbus != (p.Text == nil) {
			err = fmt.Errorf("it is declared for another protocol than that of %s", d.Name)
		}
		if err != nil {
			return nil, fmt.Errorf("point %s.%s: %w", d.Name, declared.Name, err)
		}
		d.points = append(d.points, p)
	}
	d.points = append(d.points, statusPoints...)
	if d.Modbus {
		d.points = append(d.points, rawPoints...)
	}
	return d, nil
}

func (d *device) point(name string) (*point, error) {
	is := func(p *point) bool { return strings.EqualFold(p.Name, name) }
	if i := slices.IndexFunc(d.points, is); i >= 0 {
		if p := d.points[i]; p.Unavailable != "" {
			return nil, fmt.Errorf("%s has no point %s: %s", d.Name, p.Name, p.Unavailable)
		}
		return d.points[i], nil
	}
	if slices.ContainsFunc(rawPoints, is) {
		return nil, fmt.Errorf("%s speaks a text protocol, which has no %s table; map one of its points", d.Name, name)
	}
	var names []string
	for _, p := range d.points {
		if p.Unavailable == "" {
			names = append(names, p.Name)
		}
	}
	return nil, fmt.Errorf("%s has no point %q; %s", d.Name, name, suggest.Name(name, "points", names))
}

// readLimit is how many addresses a query like q may have.
func (d *device) readLimit(q Query) int {
	if q.table.Bits() {
		return min(cmp.Or(d.MaxBits, modbus.MaxReadBits), modbus.MaxReadBits)
	}
	return min(cmp.Or(d.MaxRegisters, modbus.MaxReadRegisters), 2*modbus.MaxReadRegisters/q.RegisterBytes())
}
