package config

import (
	"fmt"
	"time"

	"github.com/busloom/busloom/internal/config/yamlfile"
	"github.com/busloom/busloom/mapping"
)

// An Assignment is a write that the gateway makes by itself, to a point that need
// not be mapped.
type Assignment struct {
	Point     string
	Values    []float64 // in the point's unit, one for each channel
	selection mapping.Selection
}

// Plan returns the requests to send.
func (a *Assignment) Plan() ([]mapping.Write, error) { return a.selection.PlanWrite(a.Values) }

// A Keepalive feeds a module's host watchdog.
type Keepalive struct {
	Assignment
	Every, For time.Duration
	Always     bool // whether or not a client is there
}

// readAssignments reads the keys setup and keepalive of a device whose points are known.
func (l *loader) readAssignments(d *Device, f yamlfile.Fields) {
	setup, keepalive := f.Get("setup"), f.Get("keepalive")
	for _, n := range []yamlfile.Node{setup, keepalive} {
		switch {
		case n.Blank():
			continue
		case l.broken[d.Name]:
		case d.ReadOnly:
			n.Errorf("this writes to the device, which is read_only; remove one of the two")
		case l.config.Server.ReadOnly:
			n.Errorf("this writes to the device, and the server is read_only; remove one of the two, or set allow_write: [] to keep only the clients from writing")
		case d.Listens():
			n.Errorf("the device sends unasked, so nothing is sent to it; remove this")
		default:
			continue
		}
		return
	}
	for _, n := range setup.Entries() {
		a := l.readAssignment(d, n.Key(), n, n)
		d.Setup, d.SetupID = append(d.Setup, a), fmt.Sprintln(d.SetupID, a.Point, a.Values)
	}
	if keepalive.Blank() {
		return
	}
	k := keepalive.Fields("point", "value", "every", "for")
	point := k.Need("point", "watchdog")
	d.Keepalive = &Keepalive{Every: k.Need("every", "500ms").Duration(time.Second, 10*time.Millisecond, day)}
	if point.Text() != "" {
		d.Keepalive.Assignment = l.readAssignment(d, point.Text(), point, k.Get("value"))
	}
	lasting := k.Need("for", "3s, to stop so long after the last request of a client that may write; or for: always")
	if d.Keepalive.Always = lasting.Is("always"); !d.Keepalive.Always {
		d.Keepalive.For = lasting.Duration(time.Second, time.Millisecond, 365*day)
	}
}

// readAssignment reads one value for all of a point's channels, or one for each. An
// absent value is 1.
func (l *loader) readAssignment(d *Device, point string, at, value yamlfile.Node) Assignment {
	a, source, before := Assignment{Point: point}, d.Name+"."+point, l.report.Failures()
	m, problems := mapping.New([]mapping.Device{l.mappingDevice(d)}, []mapping.Rule{{At: mapping.Address{Table: mapping.Holding}, From: source}})
	if m == nil {
		at.Errorf("%s", problems[0].Message)
		return a
	}
	a.selection, _ = m.Select(source) // it has just been mapped
	for _, item := range value.Items() {
		if item.IsBool() {
			a.Values = append(a.Values, map[bool]float64{true: 1}[item.Bool(false)])
		} else {
			a.Values = append(a.Values, item.Float(0))
		}
	}
	if !value.Present() {
		a.Values = []float64{1}
	}
	if !value.IsList() {
		for range m.Values() {
			a.Values = append(a.Values, a.Values[0])
		}
		a.Values = a.Values[1:]
	}
	switch writes, err := a.Plan(); {
	case l.report.Failures() > before:
	case err != nil:
		at.Errorf("%v", err)
	case len(writes) == 0:
		at.Errorf("%s is a command, which only the value 1 sends", point)
	}
	return a
}
