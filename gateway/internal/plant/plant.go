// Package plant answers one PDU for one caller: it routes by unit id, reads and
// writes the map, and keeps the lines, the caches and the polls. It knows no socket.
package plant

import (
	"log/slog"
	"sync"
	"sync/atomic"

	"github.com/busloom/busloom/internal/config"
	"github.com/busloom/busloom/serialbus"
)

// Options connect a plant to its gateway.
type Options struct {
	Log       *slog.Logger // for changes of state
	WriteLog  *slog.Logger // for writes, which are never summarised
	LogWrites bool         // whatever the config says
	Line      serialbus.Options
}

// A Plant is the devices behind a gateway. Load and Close must not overlap; all
// else may be called at any time after the first Load.
type Plant struct {
	options Options
	layout  atomic.Pointer[layout]
	lines   lines
	pollers sync.WaitGroup
}

// New returns a plant that has no config yet.
func New(options Options) *Plant {
	p := &Plant{options: options}
	p.layout.Store(&layout{stopPolling: func() {}})
	return p
}

// Load puts a config in force. It waits for no line.
func (p *Plant) Load(c *config.Config) {
	next := newLayout(c, p.lines.assign(c.Buses, p.options.Line), &p.options)
	p.layout.Load().stopPolling()
	next.listen()
	next.startPolling(&p.pollers)
	p.layout.Store(next)
}

// Close lets the transactions on the wires finish, and closes the lines. Requests
// get exception 0A from then on.
func (p *Plant) Close() {
	p.layout.Load().stopPolling()
	p.lines.closeAll()
	p.pollers.Wait()
}
