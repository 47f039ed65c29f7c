package gateway

import (
	"context"
	"log/slog"
	"path/filepath"
	"sync"
	"time"

	"github.com/busloom/busloom/internal/config"
	"github.com/busloom/busloom/internal/version"
	"github.com/busloom/busloom/internal/wire/modbus"
	"github.com/busloom/busloom/serialbus"
)

// A plant is a config in force: its lines, devices and pollers. A request works
// with one plant from start to end.
type plant struct {
	*config.Config
	log       *slog.Logger
	lines     map[string]*line // by port
	devices   []*device        // as in Config.Devices
	forward   [256]*device
	broadcast []*config.Bus
	identity  func() *modbus.Identity
	catalog   catalog

	stopPolling context.CancelFunc
	polling     sync.WaitGroup
}

// A line is a serial line and the modules known on it. Both outlast a reload, so
// that requests under the old and the new config share caches and write locks.
type line struct {
	*serialbus.Line
	opened  time.Time
	load    loadMeter
	mu      sync.Mutex
	modules map[config.Place]*module
}

func (l *line) module(place config.Place) *module {
	l.mu.Lock()
	defer l.mu.Unlock()
	if l.modules[place] == nil {
		l.modules[place] = &module{writing: make(chan struct{}, 1)}
	}
	return l.modules[place]
}

// invalidate is for a write that every module on the line may obey.
func (l *line) invalidate() {
	l.mu.Lock()
	defer l.mu.Unlock()
	for _, m := range l.modules {
		m.cache.invalidate()
	}
}

func (g *Gateway) replacePlant(c *config.Config) {
	old := g.plant.Load()
	p := &plant{Config: c, log: g.log, lines: map[string]*line{}}
	p.identity = sync.OnceValue(func() *modbus.Identity {
		return &modbus.Identity{
			modbus.VendorName: "Busloom", modbus.ProductCode: "busloom", modbus.Revision: version.String(),
			modbus.ProductName: "Busloom Modbus gateway", modbus.ModelName: c.Digest(), modbus.ApplicationName: filepath.Base(c.File),
		}
	})
	if g.options.Simulate {
		g.simulator.Update(c)
	}

	for _, b := range c.Buses {
		l := old.lines[b.Line.Port]
		if l != nil {
			l.Reconfigure(b.Line)
		} else {
			l = &line{Line: serialbus.Open(b.Line, g.lineOptions()), opened: time.Now(), modules: map[config.Place]*module{}}
		}
		p.lines[b.Line.Port] = l
		if b.Broadcast {
			p.broadcast = append(p.broadcast, b)
		}
	}
	running := map[*config.Device]*device{}
	for i, d := range c.Devices {
		l := p.lines[d.Bus.Line.Port]
		running[d] = &device{config: d, line: l, module: l.module(d.Place())}
		if d.Poll > 0 {
			running[d].polls = c.Map.Polls(i)
		}
		p.devices = append(p.devices, running[d])
	}
	for unit, d := range c.Forward {
		p.forward[unit] = running[d]
	}

	g.plant.Store(p)
	old.retire(p)
	p.startPolling()
	g.clients.dropUnwelcome(c.Server.Allow)
}

// retire stops the plant's pollers, and the lines that its successor does not use.
func (p *plant) retire(successor *plant) {
	if p.stopPolling != nil {
		p.stopPolling()
	}
	var closing sync.WaitGroup
	for port, l := range p.lines {
		if successor.lines[port] == nil {
			closing.Go(l.Close)
		}
	}
	closing.Wait()
	p.polling.Wait()
}
