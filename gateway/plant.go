package gateway

import (
	"context"
	"log/slog"
	"path/filepath"
	"sync"

	"github.com/busloom/busloom/internal/config"
	"github.com/busloom/busloom/internal/version"
	"github.com/busloom/busloom/internal/wire/modbus"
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

	lines := g.lines.assign(c.Buses, g.lineOptions())
	for i, b := range c.Buses {
		p.lines[b.Line.Port] = lines[i]
		if b.Broadcast {
			p.broadcast = append(p.broadcast, b)
		}
	}
	running := map[*config.Device]*device{}
	for i, d := range c.Devices {
		l := p.lines[d.Bus.Line.Port]
		running[d] = &device{config: d, line: l, module: l.module(d)}
		if d.Poll > 0 {
			running[d].polls = c.Map.Polls(i)
		}
		p.devices = append(p.devices, running[d])
	}
	for unit, d := range c.Forward {
		p.forward[unit] = running[d]
	}

	g.plant.Store(p)
	old.stopPolling()
	p.startPolling(&g.polling)
	g.clients.dropUnwelcome(c.Server.Allow)
}
