package config

import (
	"fmt"
	"net"
	"net/netip"
	"slices"
	"strconv"
	"time"

	"github.com/busloom/busloom/internal/config/yamlfile"
)

// DefaultListen is where a gateway serves unless it is told otherwise.
const DefaultListen = "127.0.0.1:5020"

var everyone = Access{netip.MustParsePrefix("0.0.0.0/0"), netip.MustParsePrefix("::/0")}

func readServer(n yamlfile.Node) Server {
	f := n.Fields("listen", "unit", "unmapped", "request_timeout", "max_clients", "allow", "allow_write", "read_only", "log_writes")
	s := Server{
		Unit:           uint8(f.Get("unit").Int(1, 0, 255)),
		UnmappedZero:   yamlfile.Choice(f.Get("unmapped"), "exception", "exception", "zero") == "zero",
		RequestTimeout: f.Get("request_timeout").Duration(3*time.Second, time.Millisecond, 10*time.Minute),
		MaxClients:     f.Get("max_clients").Int(256, 1, 100_000),
		Allow:          readAccess(f.Get("allow")),
		AllowWrite:     readAccess(f.Get("allow_write")),
		ReadOnly:       f.Get("read_only").Bool(false),
		LogWrites:      f.Get("log_writes").Bool(false),
	}
	for _, item := range f.Get("listen").Items() {
		address := yamlfile.Parse(item, "", parseListen)
		if address != "" && slices.Contains(s.Listen, address) {
			item.Errorf("%s is listed twice; remove one", address)
		}
		s.Listen = append(s.Listen, address)
	}
	if !f.Get("listen").Present() {
		s.Listen = []string{DefaultListen}
	}
	for _, key := range []string{"listen", "allow"} {
		if list := f.Get(key); list.IsList() && len(list.Items()) == 0 {
			list.Errorf("with an empty list no client could connect; name an address, or remove the key")
		}
	}
	return s
}

func parseListen(s string) (string, error) {
	_, port, err := net.SplitHostPort(s)
	if err == nil {
		_, err = strconv.ParseUint(port, 10, 16)
	}
	if err != nil {
		return "", fmt.Errorf("%q is not an address and port; write 127.0.0.1:5020 for this computer only, or 0.0.0.0:502 for every network", s)
	}
	return s, nil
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
