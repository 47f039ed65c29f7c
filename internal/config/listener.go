package config

import (
	"errors"
	"fmt"
	"net"
	"regexp"
	"slices"
	"strings"
	"time"

	"github.com/busloom/busloom/internal/config/yamlfile"
	"github.com/busloom/busloom/internal/port"
	"github.com/busloom/busloom/serialbus"
)

// A Kind is the way in which masters reach a listener.
type Kind string

// The kinds of listener. Each but the last is the scheme of its port.
const (
	ModbusTCP Kind = "modbus-tcp"
	ModbusUDP Kind = "modbus-udp"
	ModbusTLS Kind = "modbus-tls"
	FramesTCP Kind = "tcp"
	FramesUDP Kind = "udp"
	Serial    Kind = "serial"
)

// Network is "tcp", "udp", or "" for a serial line.
func (k Kind) Network() string {
	switch k {
	case Serial:
		return ""
	case ModbusUDP, FramesUDP:
		return "udp"
	}
	return "tcp"
}

// Frames reports whether masters send RTU or ASCII frames.
func (k Kind) Frames() bool { return k == FramesTCP || k == FramesUDP || k == Serial }

// A Listener is one entry of server.listen.
type Listener struct {
	Endpoint
	Name        string  // its port, as it is written
	Units       []uint8 // nil for all that the gateway serves
	ReadOnly    bool
	ReplyWithin time.Duration
}

// An Endpoint is what of a listener cannot change while it is open.
type Endpoint struct {
	Kind     Kind
	Address  string             // host and port, or the serial port
	Protocol serialbus.Protocol // of serial frames
	Line     serialbus.Config   // their line, whose Baud is 0 if a socket's is not given
}

// Admits reports whether a unit id is answered here, if the gateway serves it.
func (l *Listener) Admits(unit uint8) bool { return l.Units == nil || slices.Contains(l.Units, unit) }

// Speaks names what the listener's masters speak.
func (e Endpoint) Speaks() string {
	frames := "Modbus " + strings.ToUpper(string(e.Protocol))
	return map[Kind]string{
		ModbusTCP: "Modbus TCP", ModbusUDP: "Modbus UDP", ModbusTLS: "Modbus/TCP Security",
		FramesTCP: frames + " over TCP", FramesUDP: frames + " over UDP", Serial: frames,
	}[e.Kind]
}

var (
	listenerKeys = []string{"port", "protocol", "baud", "format", "echo", "rs485", "units", "read_only", "reply_within"}
	serialName   = regexp.MustCompile(`^(/|\.{1,2}/|\\\\|(?i:COM\d+$))`)
)

func parseEndpoint(s string) (e Endpoint, err error) {
	scheme, address, remote := strings.Cut(s, "://")
	switch e.Kind = Kind(strings.ToLower(scheme)); {
	case !remote && serialName.MatchString(s):
		return Endpoint{Kind: Serial, Address: s}, nil
	case !remote:
		e.Kind, address = ModbusTCP, s
	case !slices.Contains([]Kind{ModbusTCP, ModbusUDP, ModbusTLS, FramesTCP, FramesUDP}, e.Kind):
		return e, fmt.Errorf("unknown kind of port %q; use modbus-tcp://, modbus-udp://, modbus-tls://, or tcp:// or udp:// for serial frames", scheme+"://")
	}
	e.Address, err = parseListen(address)
	return e, err
}

// readListener reads an entry, which is a port or a mapping. It returns the port's node too.
func readListener(n yamlfile.Node) (Listener, yamlfile.Node) {
	name, f := n, n.Absent().Fields()
	if n.IsMapping() {
		f = n.Fields(listenerKeys...)
		name = f.Need("port", "/dev/ttyUSB1")
	}
	l := Listener{
		Endpoint: yamlfile.Parse(name, Endpoint{}, parseEndpoint), Name: strings.TrimSpace(name.Text()),
		ReadOnly: f.Get("read_only").Bool(false),
	}
	for _, item := range f.Get("units").Items() {
		l.Units = append(l.Units, yamlfile.Parse(item, nil, ParseAddresses)...)
	}
	if units := f.Get("units"); units.IsList() && len(units.Items()) == 0 {
		units.Errorf("with an empty list nothing would be answered; name unit ids, or remove the key")
	}

	refuse := func(reason string, keys ...string) {
		for _, key := range keys {
			if f.Get(key).Present() && l.Kind != "" {
				f.Get(key).Errorf("%s; remove %s", reason, key)
			}
		}
	}
	if !l.Kind.Frames() {
		refuse("this is for serial frames, on a serial port, tcp:// or udp://", "protocol", "baud", "format", "echo", "rs485", "reply_within")
		return l, name
	}
	l.Protocol = yamlfile.Choice(f.Get("protocol"), serialbus.RTU, serialbus.RTU, serialbus.ASCII)
	l.ReplyWithin = f.Get("reply_within").Duration(800*time.Millisecond, time.Millisecond, time.Minute)
	l.Line = readLine(f)
	switch l.Kind {
	case FramesUDP:
		refuse("datagrams have no line settings", "baud", "format", "echo", "rs485")
		l.Line = serialbus.Config{}
	case FramesTCP:
		refuse("set the direction control on the terminal server", "rs485")
		if !f.Get("baud").Present() {
			l.Line.Baud = 0
		}
	}
	if l.Protocol == serialbus.RTU && strings.HasPrefix(string(l.Line.Format), "7") {
		f.Get("format").Errorf("rtu needs 8 data bits; change the format, or set protocol: ascii")
	}
	return l, name
}

// clash returns why two listeners cannot both be open, or nil.
func (l *Listener) clash(other *Listener) error {
	_, number, _ := net.SplitHostPort(l.Address)
	switch {
	case l.Kind == "" || l.Kind.Network() != other.Kind.Network():
		return nil
	case l.Kind == Serial && port.Same(l.Address, other.Address), l.Kind == other.Kind && l.Address == other.Address:
		return fmt.Errorf("%s is listed twice; remove one", l.Name)
	case l.Address == other.Address && number != "0":
		return errors.New(l.Address + " is already taken by " + other.Name + "; give each listener its own port number")
	}
	return nil
}

// checkListeners reports the ports on which the gateway would be its own master.
func (l *loader) checkListeners() {
	for i, listener := range l.config.Server.Listen {
		for j, b := range l.config.Buses {
			const message = "%s is also the port of bus %s (line %d); a port is either a bus, on which Busloom is the master, or a listener"
			switch name, line := listener.Name, l.busNodes[j].Line(); {
			case name == listener.Address && listener.Kind == ModbusTCP: // such a file has always loaded
				if port.Same("modbus-tcp://"+name, b.Line.Port) {
					l.listenerNodes[i].Warnf(message, name, b.Line.Name, line)
				}
			case port.Same(name, b.Line.Port):
				l.listenerNodes[i].Errorf(message, name, b.Line.Name, line)
			}
		}
	}
}
