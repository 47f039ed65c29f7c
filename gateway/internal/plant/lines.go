package plant

import (
	"reflect"
	"slices"
	"sync"
	"sync/atomic"
	"time"

	"github.com/busloom/busloom/internal/config"
	"github.com/busloom/busloom/internal/port"
	"github.com/busloom/busloom/serialbus"
)

// A line is a serial line and the modules known on it. Both outlast a reload, so
// that requests under the old and the new config share caches and write locks.
type line struct {
	*serialbus.Line
	port       string
	opened     time.Time
	clients    atomic.Int32           // whose transactions wait for it, or are on it
	lastClient atomic.Int64           // when the last of those ended, in its uptime
	agenda     atomic.Pointer[agenda] // nil unless it has a device with poll: auto
	load       loadMeter
	mu         sync.Mutex
	modules    map[serialbus.Place]*module
}

// module returns the module at a device's place. What is known of another device
// that was there is forgotten.
func (l *line) module(d *config.Device) *module {
	l.mu.Lock()
	defer l.mu.Unlock()
	m := l.modules[d.Place()]
	switch {
	case m == nil:
		m = &module{writing: make(chan struct{}, 1), setup: setup{running: make(chan struct{}, 1)}}
		l.modules[d.Place()] = m
	case m.declared.Name != d.Name || m.declared.Profile != d.Profile || !reflect.DeepEqual(m.declared.Points, d.Points):
		m.cache.clear()
		m.demands.forget()
		m.setup.set("", time.Time{})
		l.Forget(d.Device)
	case m.declared.Disabled != d.Disabled: // it may come back from repair as new
		m.cache.doubt()
		m.setup.set("", time.Time{})
	case m.declared.SetupID != d.SetupID:
		m.cache.invalidate()
	}
	m.acknowledged.forget()
	m.refusals.clear() // the new config may have cured them
	m.declared = d
	return m
}

// invalidate is for a write that every module on the line may obey.
func (l *line) invalidate() {
	l.mu.Lock()
	defer l.mu.Unlock()
	for _, m := range l.modules {
		m.cache.invalidate()
		m.acknowledged.forget()
	}
}

// maxRetired is how many closed lines are remembered, in case their ports come back.
const maxRetired = 64

// lines are those in use and those lately given up. A port is known by what it is
// and not by its name, since its devices may still owe replies.
type lines struct {
	open, retired []*line
	closing       sync.WaitGroup
}

// assign returns a line for each bus, and closes the others without waiting for them.
func (ls *lines) assign(buses []*config.Bus, options serialbus.Options) []*line {
	assigned := make([]*line, len(buses))
	for _, same := range []func(a, b string) bool{func(a, b string) bool { return a == b }, port.SameNow} {
		for i, b := range buses {
			if assigned[i] == nil {
				assigned[i] = takeLine(&ls.open, b.Line.Port, same)
			}
		}
	}
	for i, b := range buses {
		if assigned[i] != nil {
			assigned[i].Reconfigure(b.Line)
		} else {
			options.Predecessor = nil
			if former := takeLine(&ls.retired, b.Line.Port, port.SameNow); former != nil {
				options.Predecessor = former.Line
			}
			assigned[i] = &line{Line: serialbus.Open(b.Line, options), opened: time.Now(), modules: map[serialbus.Place]*module{}}
		}
		assigned[i].port = b.Line.Port
	}
	for _, l := range ls.open {
		ls.closing.Go(l.Close)
		ls.retired = append(ls.retired, &line{Line: l.Line, port: l.port})
	}
	ls.open, ls.retired = slices.Clone(assigned), slices.Delete(ls.retired, 0, max(len(ls.retired)-maxRetired, 0))
	return assigned
}

// takeLine removes the line on a port from a list, and returns it or nil.
func takeLine(list *[]*line, name string, same func(a, b string) bool) *line {
	i := slices.IndexFunc(*list, func(l *line) bool { return same(l.port, name) })
	if i < 0 {
		return nil
	}
	l := (*list)[i]
	*list = slices.Delete(*list, i, i+1)
	return l
}

// closeAll lets the transactions on the wires finish.
func (ls *lines) closeAll() {
	ls.assign(nil, serialbus.Options{})
	ls.closing.Wait()
}
