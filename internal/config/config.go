// Package config loads and checks a gateway's config file. It opens no port.
package config

import (
	"path/filepath"
	"slices"
	"strings"
	"time"

	"github.com/busloom/busloom/internal/config/profile"
	"github.com/busloom/busloom/internal/config/yamlfile"
	"github.com/busloom/busloom/mapping"
	"github.com/busloom/busloom/serialbus"
)

// A Config is a checked config file. It never changes.
type Config struct {
	File      string
	Server    Server
	HTTP      string // address of the status page; empty if off
	HTTPHosts Hosts
	Buses     []*Bus
	// Devices has the declared devices, under their index in Map, and then the
	// other addresses that buses pass through.
	Devices  []*Device
	Map      *mapping.Map
	Forward  [256]*Device // by the unit id that is passed through to it
	Warnings []string
}

// A Bus is a line and the defaults for what is on it.
type Bus struct {
	Line      serialbus.Config
	Defaults  serialbus.Device
	Retries   int
	Broadcast bool
	PollAuto  bool    // the default of its devices
	Load      float64 // the share of the line's time that its polls take
}

// A Device is a module on a bus.
type Device struct {
	serialbus.Device
	Bus      *Bus
	Disabled bool // out for repair: it is offline, and nothing is sent to it
	Declared bool // under devices, not only passed through by its bus
	Profile  string
	Points   []profile.Point
	Quirks   profile.Quirks

	Retries               int
	RetryWrites, ReadOnly bool
	MaxAge, Poll, PollFor time.Duration
	PollAuto              bool // what clients repeat is read ahead; Poll is then 0
	WriteRefresh          time.Duration
	Setup                 []Assignment
	SetupID               string // equal for equal setups
	Keepalive             *Keepalive
	CacheForwarded        bool // pass-through reads go by the cache too
}

// Load reads a config file. The error lists every mistake, a line each.
func Load(path string) (*Config, error) {
	source, err := yamlfile.ReadFile(path)
	if err != nil {
		return nil, err
	}
	return Parse(path, source)
}

// Parse is Load for a file that has been read. Profiles are sought beside path.
func Parse(path string, source []byte) (*Config, error) {
	l := load(path, source)
	if err := l.report.Err(); err != nil {
		return nil, err
	}
	l.config.Warnings = l.report.Warnings()
	return l.config, nil
}

// Files returns a config's file and the files that it names, as far as its errors let them be found.
func Files(path string) []string {
	source, _ := yamlfile.ReadFile(path) // one that is missing names none
	return append([]string{path}, load(path, source).report.Files...)
}

// WithHTTP returns the config with another address for the status page, or with "off".
func (c Config) WithHTTP(address string) (_ *Config, err error) {
	if c.HTTP = ""; !strings.EqualFold(address, "off") {
		c.HTTP, err = parseListen(address)
	}
	return &c, err
}

func load(path string, source []byte) *loader {
	l := &loader{
		config:   &Config{File: path},
		report:   &yamlfile.Report{},
		dir:      filepath.Dir(path),
		profiles: map[string]*profile.Profile{},
		nodes:    map[*Device]yamlfile.Fields{},
		broken:   map[string]bool{},
		named:    map[string]*Device{},
		series:   map[string][]*Device{},
	}
	if root, ok := l.report.Parse(path, source); ok {
		l.read(root)
	}
	return l
}

// A loader builds one Config.
type loader struct {
	config   *Config
	report   *yamlfile.Report
	dir      string
	profiles map[string]*profile.Profile // by reference; nil if it has errors
	named    map[string]*Device
	series   map[string][]*Device // the members, by address

	// Where things were written, for messages about how they go together.
	listenerNodes []yamlfile.Node
	busNodes      []yamlfile.Fields
	nodes         map[*Device]yamlfile.Fields
	units         [256]claim
	broken        map[string]bool // devices whose points are unknown, for errors of their own
}

func (l *loader) read(root yamlfile.Node) {
	if slices.ContainsFunc(root.Entries(), func(n yamlfile.Node) bool { return n.Key() == "protocols" }) {
		root.Errorf("this is a profile, not a config; name it in a device's profile key, or check it with busloom profiles FILE")
		return
	}
	f := root.Fields("version", "server", "http", "buses", "devices", "map")
	f.Get("version").CheckVersion()
	l.config.Server = l.readServer(f.Get("server"))
	l.readHTTP(f.Get("http"))
	buses := f.Need("buses", "{ north: { port: /dev/ttyUSB0 } }")
	for _, n := range buses.Entries() {
		l.readBus(n)
	}
	for _, n := range f.Get("devices").Entries() {
		l.readDevices(n)
	}
	l.checkSeries()
	l.checkHTTP()
	l.checkListeners()
	l.checkAddresses()
	l.readMap(f.Get("map"))
	l.routeUnits()
	l.checkAlone()
	if l.report.Failures() == 0 {
		l.advise(root)
	}
}
