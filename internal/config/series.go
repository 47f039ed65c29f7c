package config

import (
	"fmt"
	"regexp"
	"slices"
	"strings"

	"github.com/busloom/busloom/internal/config/yamlfile"
)

// zeroPadded finds the first address of a series such as 01-12.
var zeroPadded = regexp.MustCompile(`^0\d+`)

// readDevices reads an entry of devices: one device, or a series of like ones.
func (l *loader) readDevices(n yamlfile.Node) {
	f, name := n.Fields(deviceKeys...), n.Name()
	list := f.Get("addresses")
	if !list.Present() {
		l.readMember(f, name, "")
		return
	}
	before := l.report.Failures()
	if f.Get("address").Present() {
		list.Errorf("address is for one device and addresses for a series; remove one of the two")
	}
	if unit := f.Get("unit"); unit.Present() {
		unit.Errorf("a unit id reaches one device, and this is a series; set passthrough on the bus instead")
	}
	var addresses []uint8
	width := 0 // of the address in a text command
	for _, item := range list.Items() {
		addresses = append(addresses, yamlfile.Parse(item, nil, ParseAddresses)...)
		width = max(width, len(zeroPadded.FindString(item.Text())))
	}
	if len(list.Items()) == 0 {
		list.Errorf("the list is empty; write addresses: 1-12")
	}
	if l.broken[name] = l.report.Failures() > before; l.broken[name] {
		return
	}
	slices.Sort(addresses)
	for _, address := range slices.Compact(addresses) {
		l.readMember(f.With("address", fmt.Sprintf("%0*d", width, address), list), fmt.Sprint(name, address), name)
	}
}

// readMember reads a device, unless a series has given its name to another.
func (l *loader) readMember(f yamlfile.Fields, name, series string) {
	if other := l.named[name]; other != nil {
		f.Errorf("there is already a device %s (line %d), since a series names each member after its address; rename one of the two", name, l.nodes[other].Line())
		return
	}
	d := l.readDevice(f, name)
	if l.named[name] = d; series != "" {
		l.series[series] = append(l.series[series], d)
	}
}

// checkSeries reports a series whose name is that of another one's member.
func (l *loader) checkSeries() {
	for name, members := range l.series {
		if other := l.named[name]; other != nil {
			l.nodes[members[0]].Errorf("%s is also a member of the series on line %d; rename one of the two", name, l.nodes[other].Line())
		}
	}
}

// splitSource takes the name of a device or a series off a source. Such a name may
// have dots. It gives no devices if there is no such name.
func (l *loader) splitSource(source string) (name, rest string, devices []*Device) {
	name = source
	for range 2 { // device.point, or device.point.N
		i := strings.LastIndexByte(name, '.')
		if i < 0 {
			break
		}
		if name = name[:i]; l.named[name] != nil {
			return name, source[i+1:], []*Device{l.named[name]}
		} else if l.series[name] != nil || l.broken[name] {
			return name, source[i+1:], l.series[name]
		}
	}
	return "", source, nil
}
