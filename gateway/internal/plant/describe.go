package plant

import (
	"cmp"
	"fmt"
	"math"
	"path/filepath"
	"strings"
	"sync"
	"time"

	"github.com/busloom/busloom/internal/config"
	"github.com/busloom/busloom/internal/status"
	"github.com/busloom/busloom/serialbus"
)

// Describe fills in the devices' side of a snapshot. It causes no traffic.
func (p *Plant) Describe(to *status.Snapshot) {
	l := p.layout.Load()
	to.Config, to.Buses, to.Devices = filepath.Base(l.File), []status.Bus{}, []status.Device{}
	for _, b := range l.Buses {
		to.Buses = append(to.Buses, l.lines[b].describe(b))
	}
	for _, d := range l.devices {
		// Of the addresses that a bus passes through, only those in use are of interest.
		if described := d.describe(); d.config.Declared || described.Requests > 0 {
			to.Devices = append(to.Devices, described)
		}
	}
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
		TextAddress: d.config.TextAddress, Profile: d.config.Profile, State: status.Online, Problem: h.Hint,
		ResponseSeconds: h.ResponseTime.Seconds(), TimeoutSeconds: cmp.Or(h.Timeout, d.config.Timeout).Seconds(), Requests: h.Requests, CacheHits: d.hits.served.Load(),
		Errors: status.Errors{Timeout: h.Timeouts, Refusal: h.Refusals, Corrupt: h.Corrupt, Foreign: h.Foreign},
	}
	s.Reads = s.CacheHits + d.hits.missed.Load()
	if !h.LastReply.IsZero() {
		s.AgeSeconds = new(time.Since(h.LastReply).Seconds())
	}
	switch {
	case d.config.Disabled:
		s.State, s.Problem = status.Offline, "the config has enabled: false, so nothing is sent to it"
	case d.line.Status().Err != nil:
		s.State, s.Problem = status.Offline, serialbus.ErrPortDown.Error()
	case h.Offline:
		s.State = status.Offline
	case h.Misses > 0:
		s.State = status.Failing
	case h.LastReply.IsZero():
		s.State = status.Unknown
	}
	d.describeTrouble(&s)
	return s
}

// plotted is how many response times a device's description has.
const plotted = 40

// describeTrouble adds how the device has fared lately.
func (d *device) describeTrouble(s *status.Device) {
	recent, refused := d.line.Recent(d.config.Device), d.refusals.standing()
	s.ErrorRate = float64(recent.Failed) / float64(max(recent.Attempts, 1))
	if !recent.LastError.IsZero() {
		s.LastError = &status.LastError{Time: recent.LastError, Cause: string(recent.LastKind)}
	}
	for _, response := range recent.Responses[max(len(recent.Responses)-plotted, 0):] {
		seconds := float64(response.Microseconds()/100) / 1e4
		if response < 0 {
			seconds = math.NaN()
		}
		s.RecentSeconds = append(s.RecentSeconds, seconds)
	}
	switch {
	case d.config.Disabled: // as its user wants it
	case !d.config.Declared && recent.Attempts == 0: // somebody once tried this address
	case s.State == status.Offline:
		s.Trouble = status.Offline
	case recent.Trouble != "":
		s.Trouble, s.Problem = recent.Trouble, recent.Hint
	case s.Problem != "":
		s.Trouble = status.Failing
	}
	if len(refused) > 0 && s.State != status.Offline {
		s.Trouble = cmp.Or(s.Trouble, status.Refusing)
		s.Problem = strings.TrimPrefix(s.Problem+". "+refused[len(refused)-1].text, ". ")
	}
}

// silence is the error of a read while the device or its port is down, and else nil.
func (d *device) silence() error {
	switch {
	case d.config.Disabled:
		return errDisabled
	case d.line.Status().Err != nil:
		return serialbus.ErrPortDown
	case d.line.Health(d.config.Device).Offline:
		return serialbus.ErrOffline
	}
	return nil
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
