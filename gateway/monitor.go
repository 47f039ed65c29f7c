package gateway

import (
	"io"
	"iter"
	"net/netip"
	"time"

	"github.com/busloom/busloom/gateway/internal/server"
	"github.com/busloom/busloom/internal/status"
	"github.com/busloom/busloom/internal/version"
)

// A monitor is a gateway as the status page sees it.
type monitor struct{ g *Gateway }

func (m monitor) Admits(client netip.Addr) bool { return m.g.config.Load().Server.Allow.Admits(client) }

func (m monitor) Health() error { return m.g.Health() }

func (m monitor) Traffic(after uint64) []status.Frame { return m.g.traffic.After(after) }

func (m monitor) AnswersTo(host string) bool { return m.g.config.Load().HTTPHosts.Admits(host) }

func (m monitor) Events() []status.Event { return m.g.events.All() }

func (m monitor) Points() iter.Seq[status.Point] { return m.g.plant.Points() }

func (m monitor) WriteCapture(w io.Writer) error {
	return m.g.traffic.WriteCapture(w, m.g.server.Frames())
}

func (m monitor) WriteRegisters(w io.Writer) error { return status.WriteCSV(w, m.g.config.Load().Map) }

func (m monitor) Values(search string, offset, limit int) status.Page {
	return m.g.plant.Values(search, offset, limit)
}

func (m monitor) Snapshot() status.Snapshot {
	g := m.g
	s := status.Snapshot{
		Version: version.String(), Simulated: g.options.Simulate,
		Started: g.started, UptimeSeconds: time.Since(g.started).Seconds(), Listen: []string{}, Listeners: []status.Listener{},
		Warnings: append([]string{}, g.config.Load().Warnings...), Reloads: g.reloads.describe(),
	}
	for _, a := range g.Addrs() {
		s.Listen = append(s.Listen, a.String())
	}
	for _, l := range g.listeners.all() {
		if l, ok := l.served.(*server.Listener); ok {
			s.Listeners = append(s.Listeners, l.Describe())
		}
	}
	g.server.Describe(&s)
	g.plant.Describe(&s)
	s.Judge(time.Now())
	return s
}
