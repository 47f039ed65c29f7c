// Package ahead learns when reads repeat, and plans fetching them just before they
// are due. It does no I/O and reads no clock.
package ahead

import (
	"slices"
	"time"
)

const (
	// history is how many intervals a rhythm goes by, and recent how many of them
	// count in full: a client that sleeps between cycles speeds up once it no longer waits.
	history, recent = 12, 4
	// leastSpread allows for the timers and the network between client and gateway.
	leastSpread = 5 * time.Millisecond
	// Hiccup is a pause that even the fastest client may make.
	Hiccup = 50 * time.Millisecond
)

// A Rhythm is when one client has asked for one read. The zero value has heard nothing.
type Rhythm struct {
	last      time.Time
	intervals [history]time.Duration // a ring
	count     int
}

// Note records a request, and returns the time since the one before.
func (r *Rhythm) Note(at time.Time) (interval time.Duration) {
	if !r.last.IsZero() {
		if interval = at.Sub(r.last); interval <= 0 { // the same request again
			return 0
		}
		r.intervals[r.count%history] = interval
		r.count++
	}
	r.last = at
	return interval
}

// A Forecast says when a client will ask again.
type Forecast struct {
	last                     time.Time
	period, earliest, latest time.Duration
}

// Forecast reports false until the read has been repeated twice.
func (r *Rhythm) Forecast() (Forecast, bool) {
	n := min(r.count, history)
	if n < 2 {
		return Forecast{}, false
	}
	sorted := r.intervals
	period := median(sorted[:n])
	for i := range n {
		sorted[i] = (sorted[i] - period).Abs()
	}
	spread := median(sorted[:n])*7/2 + period/2000
	f := Forecast{last: r.last, period: period, earliest: period - spread, latest: period + spread}
	for i := max(r.count-recent, 0); i < r.count; i++ {
		interval := r.intervals[i%history]
		if f.earliest = min(f.earliest, interval); interval < period*3/2 { // more is a missed beat
			f.latest = max(f.latest, interval)
		}
	}
	f.earliest, f.latest = max(f.earliest-leastSpread, 0), f.latest+leastSpread
	return f, true
}

// median sorts its argument. Of two it takes the lower: being early does less harm.
func median(d []time.Duration) time.Duration {
	slices.Sort(d)
	return d[(len(d)-1)/2]
}

// Ends is when the client has missed two beats, and counts as stopped.
func (f Forecast) Ends() time.Time { return f.last.Add(max(f.period+f.latest, Hiccup)) }

// Window is the length of the time within which a beat may fall.
func (f Forecast) Window() time.Duration { return f.latest - f.earliest }

// Next returns the earliest moment, from a time on, at which the client may ask.
func (f Forecast) Next(from time.Time) time.Time {
	beats := max(from.Sub(f.last)-f.latest+f.period-1, 0) / f.period
	if opens := f.last.Add(f.earliest + beats*f.period); opens.After(from) {
		return opens
	}
	return from
}
