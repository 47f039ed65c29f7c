package serialbus

import "time"

// calmTime of silence brings any RTU slave back into step.
const calmTime = 550 * time.Millisecond

// A disturbance is an RTU request that got no reply, until the line has been
// silent for calmTime.
//
// Slaves built on libmodbus follow the other slaves' traffic. For 500 ms after
// another's request they take the next frame for its reply, and then lose their
// place among the frames.
type disturbance struct {
	present bool
	by      *station // nil if by several
}

func (d *disturbance) add(by *station) {
	if d.present && d.by != by {
		by = nil
	}
	*d = disturbance{true, by}
}

func (d *disturbance) affects(j *job) bool {
	return d.present && d.by != j.station && j.Device.Protocol == RTU && !j.Broadcast && !j.Search
}

// An upset is how a device has fared after disturbances.
type upset struct {
	coped  bool // it has answered after one
	misses int  // in a row after one
}

// needsCalm reports whether j has to wait out a disturbance. A read may find that
// out by failing, and a write may not.
func (u *upset) needsCalm(j *job) bool {
	if u.coped {
		return u.misses >= 2
	}
	return u.misses >= 1 || j.Priority == Write
}

func (u *upset) record(disturbed, answered bool) {
	switch {
	case disturbed && answered:
		u.coped, u.misses = true, 0
	case disturbed:
		u.misses++
	case !answered: // calm does not help either
		u.misses = 0
	}
}
