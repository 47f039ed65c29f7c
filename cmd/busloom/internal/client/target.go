package client

import (
	"cmp"
	"errors"
	"fmt"
	"maps"
	"net"
	"slices"
	"strconv"
	"strings"

	"github.com/busloom/busloom/cmd/busloom/internal/demo"
	"github.com/busloom/busloom/internal/config"
	"github.com/busloom/busloom/internal/config/yamlfile"
	"github.com/busloom/busloom/internal/suggest"
	"github.com/busloom/busloom/internal/wire/modbus"
	"github.com/busloom/busloom/mapping"
)

// An Item is one value to read or write.
type Item struct {
	mapping.Value
	shift int // of a bit that is packed into a register
}

// ServerOf returns the address at which this computer reaches a config's gateway.
func ServerOf(c *config.Config) (string, error) {
	i := slices.IndexFunc(c.Server.Listen, func(l config.Listener) bool { return l.Kind == config.ModbusTCP })
	if i < 0 {
		return "", fmt.Errorf("this command speaks Modbus TCP, and %s has no such listener; add %s to server.listen", c.File, config.DefaultListen)
	}
	host, port, _ := net.SplitHostPort(c.Server.Listen[i].Address)
	if host == "" || net.ParseIP(host).IsUnspecified() {
		host = "127.0.0.1"
	}
	return net.JoinHostPort(host, port), nil
}

// IsName reports whether a target is meant as the name of a point, not as an address.
func IsName(target string) bool {
	first, _, dotted := strings.Cut(target, ".")
	_, notTable := mapping.ParseAddress(first + ".0")
	return dotted && (notTable != nil || strings.Count(target, ".") > 1 || !strings.ContainsAny(target, "0123456789"))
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

// identity returns what the server says of itself under a unit id, if anything.
func (c *Client) identity(unit uint8) modbus.Identity {
	reply, _ := c.Exchange(unit, modbus.IdentityRequest())
	return modbus.ParseIdentity(reply)
}

// ByName returns the mapped channels of "device.point" or "device.point.N", once
// the server has confirmed that it runs the plant's map. Plant may be nil if the
// server is the demo. "device.*" stands for all that is mapped of a device.
func (c *Client) ByName(name string) (items []Item, err error) {
	if c.Plant == nil {
		if c.identity(1)[modbus.ApplicationName] != demo.File {
			return nil, errors.New("names of points need the gateway's config; add -c FILE, or give an address such as input.0")
		}
		if c.Plant, err = config.Parse(demo.File, demo.Config(config.DefaultListen, "off")); err != nil {
			return nil, err
		}
	}
	plant := c.Plant
	if items, err = find(plant.Map, name); err != nil {
		return nil, err
	}
	if c.identity(items[0].Unit)[modbus.ModelName] != plant.Digest() {
		return nil, fmt.Errorf("the gateway is not running the map in %s, so %s may be elsewhere; reload or restart it, or give an address", plant.File, name)
	}
	return items, nil
}

// find takes, of a channel that is mapped twice, the writable place and else the first.
func find(m *mapping.Map, name string) (items []Item, err error) {
	points := map[string]bool{}
	prefix, all := strings.CutSuffix(name, ".*")
	for v := range m.Values() {
		for _, item := range unpack(v) {
			point, _ := splitChannel(item.Source)
			points[point] = true
			if (!all || !strings.HasPrefix(point, prefix+".")) && !strings.EqualFold(name, point) && !sameChannel(name, item.Source) {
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
	if point, channel := splitChannel(name); len(items) == 0 && points[point] {
		return nil, fmt.Errorf("channel %d of %s is not in the map; busloom check lists those that are", channel, point)
	} else if len(items) == 0 {
		return nil, fmt.Errorf("%q is not in the map, and only mapped points can be reached; %s", name, suggest.List("mapped points", slices.Sorted(maps.Keys(points))))
	}
	if all {
		return items, nil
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
