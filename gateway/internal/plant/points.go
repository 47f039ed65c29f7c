package plant

import (
	"iter"
	"math"
	"slices"
	"time"

	"github.com/busloom/busloom/internal/status"
	"github.com/busloom/busloom/mapping"
)

// A memory is what was known of a device at one moment. Whoever goes through many values
// takes one, and so stays away from the locks that clients need.
type memory struct {
	*device
	now     time.Time
	copied  cache
	health  mapping.Health
	silence error // what a read would get, if the device is offline
}

func (d *device) remember() *memory {
	m := &memory{device: d, now: time.Now(), silence: d.silence()}
	m.health, _ = d.health(&caller{arrived: m.now})
	d.cache.mu.Lock()
	defer d.cache.mu.Unlock()
	m.copied.readings, m.copied.epoch, m.copied.doubted = slices.Clone(d.cache.readings), d.cache.epoch, d.cache.doubted
	return m
}

// recall fills in a plan with the last replies, whatever their age. It reports false if
// one is missing. Stale means that a client would not be served from them.
func (m *memory) recall(plan *mapping.Read) (age time.Duration, stale, known bool) {
	for i := range plan.Fetches {
		f := &plan.Fetches[i]
		if f.Status {
			f.Health = m.health
			continue
		}
		last := m.copied.latest(f.Need)
		if last == nil {
			return 0, false, false
		}
		f.Reply, age = last.reply, max(age, m.now.Sub(last.sent))
		stale = stale || !m.copied.current(last, m.now.Add(-m.config.MaxAge))
	}
	return age, stale, true
}

// Points yields the mapped points as they were last read. It causes no traffic.
func (p *Plant) Points() iter.Seq[status.Point] {
	l := p.layout.Load()
	return func(yield func(status.Point) bool) {
		var m *memory
		var point status.Point
		var plan mapping.Read
		for source := range l.Map.Sources() {
			if d := l.devices[source.Device]; point.Device != d.config.Name || point.Point != source.Point {
				if m != nil && !yield(point) {
					return
				}
				if m == nil || m.device != d {
					m = d.remember()
				}
				point = status.Point{Device: d.config.Name, Point: source.Point, Offline: m.silence != nil}
			}
			source.PlanRead(&plan)
			value := math.NaN()
			age, stale, known := m.recall(&plan)
			if known && (point.AgeSeconds == nil || *point.AgeSeconds < age.Seconds()) {
				point.AgeSeconds = new(age.Seconds())
			}
			if known = known && (!point.Offline || plan.Fetches[0].Status); known {
				values, _ := plan.Numbers() // no fetch has an error
				value = values[0]
			}
			point.Channels, point.Units = append(point.Channels, source.Channel), append(point.Units, source.Unit)
			point.Values, point.Known, point.Stale = append(point.Values, value), append(point.Known, known), point.Stale || stale
		}
		if m != nil {
			yield(point)
		}
	}
}
