package config

import (
	"fmt"
	"net"
	"slices"
	"strconv"
	"time"

	"github.com/busloom/busloom/internal/config/yamlfile"
)

// DefaultListen is where a gateway serves unless it is told otherwise.
const DefaultListen = "127.0.0.1:5020"

// Server holds the settings of the masters' side.
type Server struct {
	Listen         []Listener
	TLS            *TLS // nil if it is not set
	Unit           uint8
	UnmappedZero   bool
	RequestTimeout time.Duration
	MaxClients     int
	Allow          Access
	AllowWrite     Writers
	ReadOnly       bool
	LogWrites      bool
}

func (l *loader) readServer(n yamlfile.Node) Server {
	f := n.Fields("listen", "tls", "unit", "unmapped", "request_timeout", "max_clients", "allow", "allow_write", "read_only", "log_writes")
	s := Server{
		Unit:           uint8(f.Get("unit").Int(1, 0, 255)),
		UnmappedZero:   yamlfile.Choice(f.Get("unmapped"), "exception", "exception", "zero") == "zero",
		RequestTimeout: f.Get("request_timeout").Duration(3*time.Second, time.Millisecond, 10*time.Minute),
		MaxClients:     f.Get("max_clients").Int(256, 1, 100_000),
		Allow:          readAccess(f.Get("allow")),
		ReadOnly:       f.Get("read_only").Bool(false),
		LogWrites:      f.Get("log_writes").Bool(false),
	}
	for _, item := range f.Get("listen").Items() {
		listener, name := readListener(item)
		for _, other := range s.Listen {
			if err := listener.clash(&other); err != nil {
				name.Errorf("%v", err)
			}
		}
		if listener.Kind == ModbusTLS && !f.Get("tls").Present() {
			name.Errorf("modbus-tls:// needs certificates; add tls: { cert: server.crt, key: server.key, client_ca: ca.crt } under server")
		}
		s.Listen, l.listenerNodes = append(s.Listen, listener), append(l.listenerNodes, name)
	}
	if !f.Get("listen").Present() {
		s.Listen = []Listener{{Name: DefaultListen, Endpoint: Endpoint{Kind: ModbusTCP, Address: DefaultListen}}}
		l.listenerNodes = []yamlfile.Node{f.Get("listen")}
	}
	for _, key := range []string{"listen", "allow"} {
		if list := f.Get(key); list.IsList() && len(list.Items()) == 0 {
			list.Errorf("with an empty list no client could connect; name an address, or remove the key")
		}
	}
	if n := f.Get("tls"); n.Present() {
		if s.TLS = l.readTLS(n); !slices.ContainsFunc(s.Listen, func(l Listener) bool { return l.Kind == ModbusTLS }) {
			n.Warnf("no listener uses it, so nothing is encrypted; add modbus-tls://0.0.0.0:802 to listen")
		}
	}
	s.AllowWrite = readWriters(f.Get("allow_write"), s.Listen)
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
