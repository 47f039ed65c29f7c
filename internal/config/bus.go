package config

import (
	"strings"
	"time"

	"github.com/busloom/busloom/internal/config/yamlfile"
	"github.com/busloom/busloom/internal/port"
	"github.com/busloom/busloom/serialbus"
)

// The baud rates that a bus may have.
const (
	MinBaud = 50
	MaxBaud = 12_000_000
)

var busKeys = []string{
	"port", "baud", "format", "protocol", "checksum", "timeout", "retries", "lenient",
	"gap", "echo", "rs485", "passthrough", "broadcast", "poll",
}

func (l *loader) readBus(n yamlfile.Node) {
	f := n.Fields(busKeys...)
	name := f.Need("port", "/dev/ttyUSB0")
	b := &Bus{Line: readLine(f), Broadcast: f.Get("broadcast").Bool(false)}
	b.Line.Name, b.Line.Port, b.Line.Gap = n.Name(), strings.TrimSpace(name.Text()), f.Get("gap").Duration(0, 0, time.Minute)
	b.PollAuto = yamlfile.Choice(f.Get("poll"), "off", "off", "auto") == "auto"
	b.Defaults, b.Retries = readLink(f, serialbus.Device{Protocol: serialbus.RTU, Timeout: 300 * time.Millisecond, LearnTimeout: true}, 1)

	if name.Text() != "" {
		warnOfPort(name, b.Line.Port)
		if err := b.Line.Validate(); err != nil {
			name.Errorf("%v", err)
		}
		for i, other := range l.config.Buses {
			if port.Same(other.Line.Port, b.Line.Port) {
				name.Errorf("%s is already the port of bus %s (line %d); put all its devices on one bus, where protocols may differ",
					b.Line.Port, other.Line.Name, l.busNodes[i].Line())
			}
		}
	}
	if b.Broadcast && b.Line.Networked() {
		f.Get("broadcast").Errorf("a Modbus TCP or UDP link has no broadcast; remove it")
	}
	for _, key := range []string{"passthrough", "broadcast"} {
		if used := f.Get(key); used.Present() && (key == "passthrough" || b.Broadcast) {
			if !b.Defaults.Protocol.Modbus() {
				used.Errorf("%s forwards Modbus requests, and the bus's protocol is %s; make it rtu or ascii, and set %[2]s on the devices", key, b.Defaults.Protocol)
			}
			checkCarries(b, b.Defaults.Protocol, "", used)
		}
	}
	l.config.Buses, l.busNodes = append(l.config.Buses, b), append(l.busNodes, f)
}

// readLine reads the settings of a serial line, which a listener has too.
func readLine(f yamlfile.Fields) serialbus.Config {
	return serialbus.Config{
		Baud:   readBaud(f.Get("baud"), 9600),
		Format: yamlfile.Parse(f.Get("format"), "8N1", serialbus.ParseFormat),
		Echo:   f.Get("echo").Bool(false),
		RS485:  f.Get("rs485").Bool(false),
	}
}

// readLink reads the keys that a bus sets for its devices and a device may override.
func readLink(f yamlfile.Fields, d serialbus.Device, retries int) (serialbus.Device, int) {
	d.Protocol = yamlfile.Parse(f.Get("protocol"), d.Protocol, serialbus.ParseProtocol)
	d.Checksum = f.Get("checksum").Bool(d.Checksum)
	d.Timeout = f.Get("timeout").Duration(d.Timeout, time.Millisecond, time.Minute)
	d.LearnTimeout = d.LearnTimeout && !f.Get("timeout").Present()
	d.Lenient = f.Get("lenient").Bool(d.Lenient)
	return d, f.Get("retries").Int(retries, 0, 10)
}

// checkCarries reports, at n, a protocol that the bus cannot carry. Own is a
// device's own format, if it has one.
func checkCarries(b *Bus, protocol serialbus.Protocol, own serialbus.Format, n yamlfile.Node) {
	switch {
	case b.Line.Networked() && protocol != serialbus.RTU:
		n.Errorf("bus %s speaks Modbus TCP or UDP and cannot carry %s; use protocol rtu, or tcp:// for a serial server", b.Line.Name, protocol)
	case protocol == serialbus.RTU && !b.Line.Networked() && strings.HasPrefix(string(own), "7"):
		n.Errorf("rtu needs 8 data bits, and the device has format %s; change the format or the protocol", own)
	case protocol == serialbus.RTU && !b.Line.Networked() && own == "" && b.Line.Format[0] == '7':
		n.Errorf("rtu needs 8 data bits, and bus %s has format %s; change the format or the protocol", b.Line.Name, b.Line.Format)
	}
}
