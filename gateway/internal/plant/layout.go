package plant

import (
	"context"
	"path/filepath"
	"sync"

	"github.com/busloom/busloom/gateway/internal/service"
	"github.com/busloom/busloom/internal/config"
	"github.com/busloom/busloom/internal/version"
	"github.com/busloom/busloom/internal/wire/modbus"
)

// A layout is a config in force: its lines, devices and pollers. A request works
// with one layout from start to end.
type layout struct {
	*config.Config
	options    *Options
	lines      map[*config.Bus]*line
	needs      map[*line]service.Needs
	devices    []*device // as in Config.Devices
	forward    [256]*device
	broadcast  []*config.Bus
	identity   func() *modbus.Identity
	catalog    catalog
	selections sync.Map // by name

	stopPolling context.CancelFunc
}

// newLayout is given a line for each of the config's buses.
func newLayout(c *config.Config, lines []*line, options *Options) *layout {
	p := &layout{Config: c, options: options, lines: map[*config.Bus]*line{}, needs: map[*line]service.Needs{}}
	p.identity = sync.OnceValue(func() *modbus.Identity {
		return &modbus.Identity{
			modbus.VendorName: "Busloom", modbus.ProductCode: "busloom", modbus.Revision: version.String(),
			modbus.ProductName: "Busloom Modbus gateway", modbus.ModelName: c.Digest(), modbus.ApplicationName: filepath.Base(c.File),
		}
	})
	for i, b := range c.Buses {
		p.lines[b], p.needs[lines[i]] = lines[i], 1<<(i%63)
		if b.Broadcast {
			p.broadcast = append(p.broadcast, b)
		}
	}
	running := map[*config.Device]*device{}
	for i, d := range c.Devices {
		l := p.lines[d.Bus]
		running[d] = &device{config: d, line: l, module: l.module(d), options: options, logsWrites: p.logsWrites()}
		if d.Keepalive != nil {
			running[d].writerBack = make(chan struct{}, 1)
		}
		if d.Poll > 0 {
			running[d].polls = c.Map.Polls(i)
		}
		p.devices = append(p.devices, running[d])
	}
	for unit, d := range c.Forward {
		p.forward[unit] = running[d]
	}
	return p
}
