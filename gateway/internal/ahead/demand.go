package ahead

import (
	"slices"
	"time"
)

const (
	// maxRhythms bounds the clients that are followed for one read.
	maxRhythms = 8
	// maxFetches is the most that keeping a value fresh through one beat's window may take.
	maxFetches = 8
)

// A Demand is the rhythms in which one read is asked for.
type Demand struct {
	rhythms []clientRhythm
	// Fetching for nothing, twice in a row, earns a rest of more and more beats.
	wasted, rest int
}

type clientRhythm struct {
	client string
	Rhythm
}

// Note records a request of a connection on a host. It reports whether that may
// have changed what is due.
func (d *Demand) Note(connection, host string, at time.Time) (news bool) {
	r := d.rhythm(connection, at)
	first := r.last.IsZero()
	interval := r.Note(at)
	if first && connection != host { // a client that connects for each request has its host's rhythm
		r = d.rhythm(host, at)
		interval = r.Note(at)
	}
	if interval > 0 && d.rest > 0 {
		d.rest--
		return d.rest == 0
	}
	return interval >= Hiccup/2 || interval > 0 && r.count == 2
}

// rhythm returns that of a client. A new one takes the place of one that has never
// repeated, or else of the stalest.
func (d *Demand) rhythm(client string, now time.Time) *Rhythm {
	if i := slices.IndexFunc(d.rhythms, func(r clientRhythm) bool { return r.client == client }); i >= 0 {
		return &d.rhythms[i].Rhythm
	}
	if len(d.rhythms) < maxRhythms {
		d.rhythms = append(d.rhythms, clientRhythm{client: client})
		return &d.rhythms[len(d.rhythms)-1].Rhythm
	}
	live := func(r *clientRhythm) bool { f, ok := r.Forecast(); return ok && now.Before(f.Ends()) }
	least := &d.rhythms[0]
	for i := range d.rhythms {
		if r := &d.rhythms[i]; live(least) && !live(r) || live(least) == live(r) && r.last.Before(least.last) {
			least = r
		}
	}
	*least = clientRhythm{client: client}
	return &least.Rhythm
}

// Repeats reports whether a client has asked for the read more than once.
func (d *Demand) Repeats() bool {
	return slices.ContainsFunc(d.rhythms, func(r clientRhythm) bool { return r.count > 0 })
}

// Last is when the read was last asked for.
func (d *Demand) Last() (last time.Time) {
	for i := range d.rhythms {
		if d.rhythms[i].last.After(last) {
			last = d.rhythms[i].last
		}
	}
	return last
}

// Due returns by when a new value has to be there, if the present one serves until
// expiry and each serves for maxAge. It is zero if no client is expected.
func (d *Demand) Due(now, expiry time.Time, maxAge time.Duration) (due time.Time) {
	if expiry.Before(now) {
		expiry = now
	}
	for i := range d.rhythms {
		f, ok := d.rhythms[i].Forecast()
		if !ok || d.rest > 0 || !now.Before(f.Ends()) || f.Window() > maxFetches*maxAge {
			continue
		}
		if next := f.Next(expiry); due.IsZero() || next.Before(due) {
			due = next
		}
	}
	return due
}

// Used records whether a value that was fetched ahead could be served.
func (d *Demand) Used(served bool) {
	if d.wasted++; served {
		d.wasted = 0
	} else if d.wasted >= 2 {
		d.rest = 1 << min(d.wasted, 6)
	}
}
