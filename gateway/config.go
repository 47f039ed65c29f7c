package gateway

import (
	"log/slog"
	"slices"
	"time"

	"github.com/busloom/busloom/internal/config"
	"github.com/busloom/busloom/serialbus"
)

// A Config is a checked description of a gateway. It never changes.
type Config struct{ checked *config.Config }

// LoadConfig reads and checks a config file without opening a port. The error
// lists every mistake, a line each, with its place and cure.
func LoadConfig(path string) (*Config, error) { return wrap(config.Load(path)) }

// ParseConfig is [LoadConfig] for a file's contents. The path is used in
// messages, and profiles named by a relative path are sought beside it.
func ParseConfig(path string, source []byte) (*Config, error) {
	return wrap(config.Parse(path, source))
}

func wrap(checked *config.Config, err error) (*Config, error) {
	if err != nil {
		return nil, err
	}
	return &Config{checked}, nil
}

// WithHTTP returns the config with another address for the status page, or with "off".
func (c *Config) WithHTTP(address string) (*Config, error) { return wrap(c.checked.WithHTTP(address)) }

// Warnings lists what is valid in the config but likely to disappoint.
func (c *Config) Warnings() []string { return slices.Clone(c.checked.Warnings) }

// Options are the settings that are not in a config. The zero value is ready to use.
type Options struct {
	// Logger gets changes of state, with repeats summarised; nil discards them.
	Logger *slog.Logger
	// Trace logs every frame on every line, and the masters' frames.
	Trace bool
	// LogWrites logs every write, as server.log_writes does.
	LogWrites bool
	// Simulate puts a simulated module in place of each device. No bus is opened.
	Simulate bool
	// Disturb, with Simulate, is given each reply of a simulated module. It returns the
	// frame that is sent in its place, or nil for none, and how much later. Calls do not overlap.
	Disturb func(device string, reply []byte) (frame []byte, delay time.Duration)
	// OpenPort, unless Simulate is set, replaces the opening of the buses' ports.
	OpenPort func(serialbus.Config) (serialbus.Port, error)
}
