package config

import (
	"fmt"
	"net/netip"
	"slices"
	"strings"

	"github.com/busloom/busloom/internal/config/yamlfile"
	"github.com/busloom/busloom/internal/port"
)

// Access is a list of the networks that are let in.
type Access []netip.Prefix

var everyone = Access{netip.MustParsePrefix("0.0.0.0/0"), netip.MustParsePrefix("::/0")}

// Admits reports whether a client's address is on the list.
func (a Access) Admits(client netip.Addr) bool {
	client = client.Unmap().WithZone("")
	return slices.ContainsFunc(a, func(p netip.Prefix) bool { return p.Contains(client) })
}

func readAccess(n yamlfile.Node) (access Access) {
	if !n.Present() {
		return everyone
	}
	for _, item := range n.Items() {
		access = append(access, yamlfile.Parse(item, netip.Prefix{}, parseNetwork))
	}
	return access
}

func parseNetwork(s string) (netip.Prefix, error) {
	if address, err := netip.ParseAddr(s); err == nil {
		address = address.Unmap().WithZone("")
		return netip.PrefixFrom(address, address.BitLen()), nil
	}
	network, err := netip.ParsePrefix(s)
	if err != nil {
		return network, fmt.Errorf("%q is neither an IP address nor a range; write 192.0.2.10 or 192.0.2.0/24", s)
	}
	return network, nil
}

// Writers are those who may write.
type Writers struct {
	Networks  Access
	Roles     []string // in a client's certificate
	Listeners []string // by Name
}

// Admits reports whether a client may write. Its address and role may be empty.
func (w *Writers) Admits(client netip.Addr, role string, via *Listener) bool {
	return w.Networks.Admits(client) || role != "" && slices.Contains(w.Roles, role) || slices.Contains(w.Listeners, via.Name)
}

func readWriters(n yamlfile.Node, listeners []Listener) (w Writers) {
	if !n.Present() {
		w.Networks = everyone
		for _, l := range listeners {
			if l.Kind == Serial {
				w.Listeners = append(w.Listeners, l.Name)
			}
		}
	}
	for _, item := range n.Items() {
		if item.IsMapping() {
			item.Errorf("write a role without a space after its colon, as in role:operator")
			continue
		}
		text := strings.TrimSpace(item.Text())
		kind, role, _ := strings.Cut(text, ":")
		listener := slices.IndexFunc(listeners, func(l Listener) bool { return l.Kind.Frames() && port.Same(l.Name, text) })
		switch {
		case strings.EqualFold(kind, "role") && role == "":
			item.Errorf("the role has no name; write role:operator")
		case strings.EqualFold(kind, "role"):
			if w.Roles = append(w.Roles, role); !slices.ContainsFunc(listeners, func(l Listener) bool { return l.Kind == ModbusTLS }) {
				item.Warnf("only clients of a modbus-tls:// listener have a role, and there is none")
			}
		case listener >= 0:
			w.Listeners = append(w.Listeners, listeners[listener].Name)
		case serialName.MatchString(text), strings.Contains(text, "://"):
			item.Errorf("%s is not the port of a listener for serial frames; write it as it stands in server.listen", text)
		default:
			w.Networks = append(w.Networks, yamlfile.Parse(item, netip.Prefix{}, parseNetwork))
		}
	}
	return w
}
