package serialbus

import (
	"cmp"
	"errors"
	"fmt"
	"log/slog"
	"net"
	"strconv"
	"strings"
	"time"
)

// Config describes a line.
type Config struct {
	// Name stands for the line in logs.
	Name string
	// Port is a path, COM3, tcp://host:port or udp://host:port (a serial server that
	// passes raw bytes), modbus-tcp://host:port or modbus-udp://host:port.
	Port   string
	Baud   int           // 9600 if zero
	Format Format        // 8N1 if empty
	Gap    time.Duration // silence before each request, beyond the standard one
	Echo   bool          // the adapter hears its own bytes
	RS485  bool          // the kernel switches the transceiver's direction (Linux)
}

// Options connect a line to its program. The zero value is ready to use.
type Options struct {
	// Logger gets changes of state and hints; nil discards them.
	Logger *slog.Logger
	// Trace is called for every frame, on the line's goroutine.
	Trace func(Frame)
	// Open replaces the opening of Config.Port.
	Open func(Config) (Port, error)
	// Predecessor is a former line on the same port. The new one closes it, and takes
	// over the replies that its devices still owe.
	Predecessor *Line
}

// A Format gives data bits, parity and stop bits, as in "8N1".
type Format string

// ParseFormat checks a format, in any letter case.
func ParseFormat(s string) (Format, error) {
	f := strings.ToUpper(s)
	if len(f) != 3 || !strings.ContainsAny(f[:1], "78") || !strings.ContainsAny(f[1:2], "NEO") || !strings.ContainsAny(f[2:], "12") {
		return "", fmt.Errorf("%q is not a serial format; give data bits (7 or 8), parity (N, E or O) and stop bits (1 or 2), as in 8N1", s)
	}
	return Format(f), nil
}

func (f Format) parts() (dataBits int, parity byte, stopBits int) {
	if f == "" || f == "8N1" { // it is asked several times for each frame
		return 8, 'N', 1
	}
	f, err := ParseFormat(string(f))
	if err != nil {
		f = "8N1"
	}
	return int(f[0] - '0'), f[1], int(f[2] - '0')
}

// Schemes of remote ports.
const (
	schemeRaw    = "tcp"
	schemeRawUDP = "udp"
	schemeTCP    = "modbus-tcp"
	schemeUDP    = "modbus-udp"
)

// remote splits a remote port; the scheme of a local one is empty.
func (c *Config) remote() (scheme, address string) {
	if scheme, address, ok := strings.Cut(c.Port, "://"); ok {
		return strings.ToLower(scheme), address
	}
	return "", ""
}

// Networked reports whether the port speaks Modbus TCP or UDP. Such a line has
// no baud rate and no silences, and carries Modbus devices only.
func (c *Config) Networked() bool {
	scheme, _ := c.remote()
	return scheme == schemeTCP || scheme == schemeUDP
}

// Validate checks the config without opening the port.
func (c *Config) Validate() error {
	if _, err := ParseFormat(string(cmp.Or(c.Format, "8N1"))); err != nil {
		return err
	}
	scheme, address := c.remote()
	switch {
	case c.Port == "":
		return errors.New("the port is empty; give a path such as /dev/ttyUSB0, or COM3")
	case c.Baud < 0:
		return fmt.Errorf("%d is not a baud rate", c.Baud)
	case !strings.Contains(c.Port, "://"):
		return nil
	case scheme != schemeRaw && scheme != schemeRawUDP && !c.Networked():
		return fmt.Errorf("unknown kind of port %q; use tcp://, udp://, modbus-tcp:// or modbus-udp://", scheme+"://")
	case c.RS485:
		return errors.New("rs485 needs a local serial port; set the direction control on the remote device")
	case c.Echo && c.Networked():
		return errors.New("a Modbus TCP or UDP link has no echo; remove echo")
	}
	host, port, err := net.SplitHostPort(address)
	if number, _ := strconv.Atoi(port); err != nil || host == "" || number < 1 || number > 65535 {
		return fmt.Errorf("%q needs a host and a port number, as in %s://192.0.2.10:502", c.Port, scheme)
	}
	return nil
}

// WireTime is how long n characters take on the line.
func (c *Config) WireTime(n int) time.Duration {
	if c.Networked() {
		return 0
	}
	dataBits, parity, stopBits := c.Format.parts()
	bits := 1 + dataBits + stopBits
	if parity != 'N' {
		bits++
	}
	baud := time.Duration(cmp.Or(c.Baud, 9600))
	return (time.Duration(n*bits)*time.Second + baud - 1) / baud
}

// Silence is the pause between frames, without Gap: 3.5 characters, and 1.75 ms
// above 19200 baud (Modbus over Serial Line V1.02, section 2.5.1.1).
func (c *Config) Silence() time.Duration {
	if c.Baud > 19200 && !c.Networked() {
		return 1750 * time.Microsecond
	}
	return (c.WireTime(7) + 1) / 2
}

// TransactionTime is the least time for which a request and its reply hold the
// line, given their lengths without framing: both frames and two silences.
func (c *Config) TransactionTime(d Device, request, reply int) time.Duration {
	line, framing := c.at(&d), cmp.Or(framings[d.Protocol], framings[RTU])
	frames := line.WireTime(framing.length(d, request)) + line.WireTime(framing.length(d, reply))
	return line.Gap + frames + 2*line.silenceAround(d.Silence)
}

// silenceAround is the pause for a device that wants so many characters of it.
func (c *Config) silenceAround(characters int) time.Duration {
	return max(c.Silence(), c.WireTime(characters))
}

// samePort reports whether a port opened for c also serves other.
func (c *Config) samePort(other *Config) bool {
	return c.Port == other.Port && c.Baud == other.Baud && c.Format == other.Format && c.RS485 == other.RS485
}
