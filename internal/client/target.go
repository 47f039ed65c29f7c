package client

import (
	"cmp"
	"errors"
	"fmt"
	"net"
	"slices"
	"strconv"
	"strings"

	"github.com/busloom/busloom/internal/config"
	"github.com/busloom/busloom/internal/demo"
	"github.com/busloom/busloom/internal/modbus"
	"github.com/busloom/busloom/internal/suggest"
	"github.com/busloom/busloom/internal/yamlfile"
	"github.com/busloom/busloom/mapping"
)

// An Item is one value to read or write.
type Item struct {
	mapping.Value
	shift int // of a bit that is packed into a register
}

// ServerOf returns the address at which this computer reaches a config's gateway.
func ServerOf(c *config.Config) string {
	host, port, _ := net.SplitHostPort(c.Server.Listen[0])
	if host == "" || net.ParseIP(host).IsUnspecified() {
		host = "127.0.0.1"
	}
	return net.JoinHostPort(host, port)
}

// ByAddress returns count values of a type from an address on, with no scale.
func ByAddress(unit uint8, at mapping.Address, count int, t mapping.Type, order mapping.Order) ([]Item, error) {
	if at.Table.Bits() {
		t = mapping.Bit
	}
	if int(at.Index)+count*t.Registers() > modbus.AddressSpace {
		return nil, fmt.Errorf("%d values from %s run past address 65535", count, at)
	}
	items := make([]Item, count)
	for i := range items {
		items[i].Value = mapping.Value{Unit: unit, At: at, Type: t, Order: order, Scale: 1, Writable: at.Table.Writable()}
		at.Index += uint16(t.Registers())
	}
	return items, nil
}

// demoConfig returns the demo's config if the server is the demo, whose points
// can thus be named without a file.
func (c *Client) demoConfig() (*config.Config, error) {
	reply, err := c.Exchange(1, modbus.IdentityRequest())
	if err != nil || modbus.ParseIdentity(reply)[modbus.ApplicationName] != demo.File {
		return nil, errors.New("names of points need the gateway's config; add -c FILE, or give an address such as input.0")
	}
	return config.Parse(demo.File, demo.Config(config.DefaultListen, "off"))
}

// ByName returns the mapped channels of "device.point" or "device.point.N". Of
// one that is mapped twice it takes the writable place, and else the first.
// The plant may be nil.
func (c *Client) ByName(plant *config.Config, name string) (items []Item, err error) {
	if plant == nil {
		if plant, err = c.demoConfig(); err != nil {
			return nil, fmt.Errorf("%q is not an address, and %w", name, err)
		}
	}
	var names []string
	for v := range plant.Map.Values() {
		for _, item := range unpack(v) {
			point, _ := splitChannel(item.Source)
			if len(names) == 0 || names[len(names)-1] != point {
				names = append(names, point)
			}
			if !strings.EqualFold(name, point) && !sameChannel(name, item.Source) {
				continue
			}
			if item.Bit != nil {
				item.Source += " bit " + strconv.Itoa(*item.Bit)
			}
			switch i := slices.IndexFunc(items, func(other Item) bool { return other.Source == item.Source }); {
			case i < 0:
				items = append(items, item)
			case item.Writable && !items[i].Writable:
				items[i] = item
			}
		}
	}
	if len(items) == 0 {
		return nil, fmt.Errorf("%q is neither an address nor in the map; %s", name, suggest.Name(name, "mapped points", slices.Compact(slices.Sorted(slices.Values(names)))))
	}
	slices.SortStableFunc(items, func(a, b Item) int {
		_, i := splitChannel(a.Source)
		_, j := splitChannel(b.Source)
		return cmp.Compare(i, j)
	})
	return items, nil
}

// splitChannel takes the channel off a source. It is 0 if there is none.
func splitChannel(source string) (point string, channel int64) {
	i := strings.LastIndexByte(source, '.')
	if channel, ok := yamlfile.ParseInt(source[i+1:]); ok && strings.Count(source, ".") > 1 {
		return source[:i], channel
	}
	return source, 0
}

func sameChannel(a, b string) bool {
	pointA, channelA := splitChannel(a)
	pointB, channelB := splitChannel(b)
	return strings.EqualFold(pointA, pointB) && channelA == channelB
}

// unpack gives each bit of a packed register an item of its own.
func unpack(v mapping.Value) []Item {
	i := strings.LastIndexByte(v.Source, '.')
	var first, last int
	if n, _ := fmt.Sscanf(v.Source[i+1:], "%d-%d", &first, &last); v.Type != mapping.Bits || n < 2 {
		return []Item{{Value: v}}
	}
	var items []Item
	point := v.Source[:i+1]
	for channel := first; channel <= last; channel++ {
		v.Source = point + strconv.Itoa(channel)
		items = append(items, Item{v, channel - first})
	}
	return items
}
