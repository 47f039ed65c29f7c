package gateway

import (
	"errors"
	"log/slog"
	"net"
	"sync"
	"sync/atomic"
	"time"

	"github.com/busloom/busloom/gateway/internal/events"
	"github.com/busloom/busloom/gateway/internal/plant"
	"github.com/busloom/busloom/gateway/internal/server"
	"github.com/busloom/busloom/internal/config"

	"github.com/busloom/busloom/gateway/internal/sim"
	"github.com/busloom/busloom/internal/logs"
	"github.com/busloom/busloom/internal/traffic"
	"github.com/busloom/busloom/serialbus"
)

// A Gateway is a running gateway. Its methods may be called concurrently.
type Gateway struct {
	options   Options
	started   time.Time
	queue     *logs.Queue // behind options.Logger
	summary   *logs.Summariser
	log       *slog.Logger // summarised; options.Logger is not
	simulator sim.Plant
	traffic   traffic.Ring
	events    events.List
	reloads   reloads
	config    atomic.Pointer[config.Config]
	plant     *plant.Plant
	server    *server.Server

	mu        sync.Mutex // held through Reload and Close
	listeners listeners
	closed    bool
}

// Start opens the config's listening sockets and serves until Close. It fails
// only if one of them cannot be opened. A serial port that is missing is no error.
func Start(config *Config, options Options) (*Gateway, error) {
	g := newGateway(options)
	if err := g.apply(config); err != nil {
		g.Close()
		return nil, err
	}
	return g, nil
}

func newGateway(options Options) *Gateway {
	if options.Logger == nil {
		options.Logger = slog.New(slog.DiscardHandler)
	}
	queue := logs.NewQueue(options.Logger.Handler())
	options.Logger = slog.New(queue)
	g := &Gateway{options: options, started: time.Now(), queue: queue, summary: logs.Summarise(queue)}
	g.log = g.events.Logger(g.summary)
	g.plant = plant.New(plant.Options{Log: g.log, WriteLog: options.Logger, LogWrites: options.LogWrites, Line: g.lineOptions()})
	g.server = server.New(g.plant, g.log)
	if options.Trace {
		g.server.Trace = g.traceMaster
	}
	g.simulator.Disturb = options.Disturb
	return g
}

// apply puts a config in force, behind its own listeners.
func (g *Gateway) apply(config *Config) error {
	g.mu.Lock()
	defer g.mu.Unlock()
	if g.closed {
		return errors.New("the gateway has been closed")
	}
	return g.load(config.checked, endpointsOf(config.checked))
}

// load puts a config in force, behind listeners on the given endpoints.
func (g *Gateway) load(c *config.Config, endpoints []config.Endpoint) error {
	opened, err := g.rebind(endpoints)
	if err != nil {
		return err
	}
	for _, warning := range c.Warnings {
		g.events.Logger(g.queue).Warn(warning)
	}
	if g.options.Simulate {
		g.simulator.Update(c)
	}
	g.config.Store(c)
	g.plant.Load(c)
	g.server.Load(c.Server)
	for _, l := range opened {
		g.serve(l)
	}
	return nil
}

// Addrs returns the addresses on which plain Modbus TCP is served.
func (g *Gateway) Addrs() []net.Addr { return g.listeners.addrs(config.ModbusTCP) }

// HTTPAddr returns the address of the status page, or nil if it is off.
func (g *Gateway) HTTPAddr() net.Addr {
	if addrs := g.listeners.addrs(statusPage); len(addrs) > 0 {
		return addrs[0]
	}
	return nil
}

// Close lets the transactions on the wires finish, answers the clients that wait
// for them, and then closes every connection and port. Options.Logger is called
// from a goroutine of its own, and Close waits up to 1.5 s for it to catch up.
func (g *Gateway) Close() {
	g.mu.Lock()
	defer g.mu.Unlock()
	g.closed = true
	closeAll(g.listeners.all())
	g.listeners.set(nil)
	g.plant.Close()
	g.server.Close()
	g.summary.Flush()
	g.queue.Flush()
}

func (g *Gateway) lineOptions() serialbus.Options {
	options := serialbus.Options{Logger: g.log, Trace: g.trace, Open: g.options.OpenPort}
	if g.options.Simulate {
		options.Open, options.Logger = g.simulator.Open, g.log.With("simulated", true)
	}
	return options
}
