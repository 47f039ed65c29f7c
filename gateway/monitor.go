package gateway

import (
	"cmp"
	"fmt"
	"net/netip"
	"path/filepath"
	"slices"
	"sync"
	"time"

	"github.com/busloom/busloom/internal/config"
	"github.com/busloom/busloom/internal/status"
	"github.com/busloom/busloom/internal/version"
	"github.com/busloom/busloom/serialbus"
)

// A monitor is a gateway as the status page sees it.
type monitor struct{ g *Gateway }

func (m monitor) Admits(client netip.Addr) bool { return m.g.plant.Load().Server.Allow.Admits(client) }

func (m monitor) Traffic(after uint64) []status.Frame { return m.g.traffic.After(after) }

func (m monitor) Snapshot() status.Snapshot {
	g, p := m.g, m.g.plant.Load()
	s := status.Snapshot{
		Version: version.String(), Config: filepath.Base(p.File), Simulated: g.options.Simulate,
		Started: g.started, UptimeSeconds: time.Since(g.started).Seconds(),
		Requests: g.clients.requests(), Evicted: g.clients.evicted.Load(), Refused: g.clients.refused.Load(),
		Listen: []string{}, Exceptions: []status.Count{}, Buses: []status.Bus{}, Devices: []status.Device{}, Clients: []status.Client{},
	}
	for _, a := range g.Addrs() {
		s.Listen = append(s.Listen, a.String())
	}
	for code := range g.clients.exceptions {
		if n := g.clients.exceptions[code].Load(); n > 0 {
			s.Exceptions = append(s.Exceptions, status.Count{Code: fmt.Sprintf("%02X", code), Count: n})
		}
	}
	for _, b := range p.Buses {
		s.Buses = append(s.Buses, p.lines[b.Line.Port].describe(b))
	}
	for _, d := range p.devices {
		// Of the addresses that a bus passes through, only those in use are of interest.
		if described := d.describe(); d.config.Declared || described.Requests > 0 {
			s.Devices = append(s.Devices, described)
		}
	}
	conns := g.clients.all()
	slices.SortFunc(conns, func(a, b *conn) int { return a.connected.Compare(b.connected) })
	for _, c := range conns {
		idle := min(time.Since(c.connected), time.Since(g.started)-time.Duration(c.lastValid.Load()))
		s.Clients = append(s.Clients, status.Client{
			Address: c.name, Connected: c.connected, IdleSeconds: idle.Seconds(),
			Requests: c.requests.Load(), Exceptions: c.exceptions.Load(), MayWrite: p.mayWrite(c),
		})
	}
	return s
}

func (l *line) describe(b *config.Bus) status.Bus {
	state := l.Status()
	s := status.Bus{
		Name: b.Line.Name, Port: b.Line.Port, Open: state.Open, Stuck: state.Stuck, Problem: state.Hint, Queued: state.Queued,
		Load: l.load.share(l.opened, state.Busy), BusySeconds: state.Busy.Seconds(), Opens: state.Opens, NoiseBytes: state.Noise,
	}
	if !b.Line.Networked() {
		s.Settings = fmt.Sprintf("%d %s", b.Line.Baud, b.Line.Format)
	}
	if state.Err != nil {
		s.Problem = state.Err.Error()
	}
	return s
}

func (d *device) describe() status.Device {
	h := d.line.Health(d.config.Device)
	s := status.Device{
		Name: d.config.Name, Bus: d.config.Bus.Line.Name, Protocol: string(d.config.Protocol), Address: d.config.Address,
		Profile: d.config.Profile, State: status.Online, Problem: h.Hint,
		ResponseSeconds: h.ResponseTime.Seconds(), TimeoutSeconds: cmp.Or(h.Timeout, d.config.Timeout).Seconds(), Requests: h.Requests, CacheHits: d.cacheHits.Load(),
		Errors: status.Errors{Timeout: h.Timeouts, Refusal: h.Refusals, Corrupt: h.Corrupt, Foreign: h.Foreign},
	}
	if !h.LastReply.IsZero() {
		s.AgeSeconds = new(time.Since(h.LastReply).Seconds())
	}
	switch {
	case d.line.Status().Err != nil:
		s.State, s.Problem = status.Offline, serialbus.ErrPortDown.Error()
	case h.Offline:
		s.State = status.Offline
	case h.Misses > 0:
		s.State = status.Failing
	case h.LastReply.IsZero():
		s.State = status.Unknown
	}
	return s
}

// loadWindow is the least time over which a line's load is averaged.
const loadWindow = 5 * time.Second

// A loadMeter turns a line's busy time into its recent load. It samples only
// when it is asked, so an unwatched gateway does no work for it.
type loadMeter struct {
	mu           sync.Mutex
	older, newer loadSample
}

type loadSample struct{ uptime, busy time.Duration }

func (m *loadMeter) share(opened time.Time, busy time.Duration) float64 {
	m.mu.Lock()
	defer m.mu.Unlock()
	now := loadSample{time.Since(opened), busy}
	if now.uptime-m.newer.uptime >= loadWindow {
		m.older, m.newer = m.newer, now
	}
	return min(1, max(0, float64(now.busy-m.older.busy)/float64(max(now.uptime-m.older.uptime, 1))))
}
