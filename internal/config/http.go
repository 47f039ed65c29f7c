package config

import (
	"fmt"
	"net"
	"net/netip"
	"regexp"
	"slices"
	"strings"

	"github.com/busloom/busloom/internal/config/yamlfile"
)

// Hosts are the names under which the status server answers. Nil stands for any name.
type Hosts []string

// Admits reports whether a request with this Host header is answered. Only a name that
// somebody else owns can be pointed at this computer by a hostile web page.
func (h Hosts) Admits(header string) bool {
	host, _, err := net.SplitHostPort(header)
	if err != nil {
		host = strings.Trim(header, "[]")
	}
	_, err = netip.ParseAddr(host)
	return h == nil || err == nil || header == "" || slices.Contains(h, plainHost(host))
}

func plainHost(name string) string { return strings.TrimSuffix(strings.ToLower(name), ".") }

func (l *loader) readHTTP(n yamlfile.Node) {
	f := n.Fields("listen", "hosts")
	if listen := f.Get("listen"); !listen.Is("off") {
		l.config.HTTP = yamlfile.Parse(listen, "", parseListen)
	}
	if hosts := f.Get("hosts"); hosts.Present() {
		l.config.HTTPHosts = Hosts{"localhost"}
		for _, item := range hosts.Items() {
			l.config.HTTPHosts = append(l.config.HTTPHosts, yamlfile.Parse(item, "", parseHost))
		}
	}
}

var hostName = regexp.MustCompile(`^[a-z0-9_-]+(\.[a-z0-9_-]+)*$`)

func parseHost(s string) (string, error) {
	if _, err := netip.ParseAddr(s); err != nil && !hostName.MatchString(plainHost(s)) {
		return "", fmt.Errorf("%q is not a host name; write it as in gateway.example.com, without http://, port or *", s)
	}
	return plainHost(s), nil
}
