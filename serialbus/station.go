package serialbus

import "time"

// A Place is where on a line a device answers. Devices with equal places hear
// the same requests as their own.
type Place struct {
	framing framing
	address uint8
	text    string
}

// Place returns where the device answers. ZLG and ADAM modules hear the same
// frames, so they share their addresses.
func (d Device) Place() Place {
	if d.Protocol == Text {
		return Place{framing: whole{}, text: d.TextAddress}
	}
	return Place{framing: framings[d.Protocol], address: d.Address}
}

// Health tells how a device is doing. The counters run from the line's start.
type Health struct {
	LastReply    time.Time     // of any intact frame; zero before first contact
	ResponseTime time.Duration // of the last reply, from the start of the request to the end of the reply
	Misses       int           // unanswered requests since its last frame
	Offline      bool
	NextProbe    time.Time // if offline, when a read will be let through again
	Hint         string    // a likely cause of the present trouble, and its cure
	// Timeout is the device's own, or what the line has learnt for it. It is zero
	// before the first request.
	Timeout time.Duration

	Requests uint64 // transmissions, retries included
	// A failed attempt is one of the next three.
	Timeouts uint64 // transmissions that brought neither a valid nor a corrupt reply
	Refusals uint64 // Modbus exceptions and text refusals
	Corrupt  uint64 // replies with a wrong checksum
	Foreign  uint64 // intact frames that were not the reply, late ones too
}

// A station is what the line remembers of one place. The line's lock guards it,
// except that the line's goroutine may read the account without.
type station struct {
	device Device // as in the latest transmission
	life   liveness
	pace   pace
	account
	lockstep lockstep
	upset    upset

	lastRead      *Request // the latest that a text module has answered
	lastWrite     *series
	misfit        string    // why a stream brings no frame that fits
	restUntil     time.Time // Device.MinInterval
	reservedUntil time.Time // Request.Unfinished

	responseTime time.Duration
	counts       counts
	record       record
}

type counts struct{ sent, timeouts, refusals, corrupt, foreign uint64 }

func (c *counts) add(k Kind) {
	switch k {
	case Sent:
		c.sent++
	case Timeout:
		c.timeouts++
	case Refusal:
		c.refusals++
	case Corrupt:
		c.corrupt++
	case Foreign, Late:
		c.foreign++
	}
}

func (s *station) health() Health {
	h := Health{
		LastReply: s.life.lastHeard, ResponseTime: s.responseTime, Misses: s.life.misses,
		Offline: s.life.offline, NextProbe: s.life.nextProbe(), Hint: s.life.hint, Timeout: s.pace.timeout(&s.device),
		Requests: s.counts.sent, Timeouts: s.counts.timeouts, Refusals: s.counts.refusals,
		Corrupt: s.counts.corrupt, Foreign: s.counts.foreign,
	}
	if !h.LastReply.IsZero() && blamesSettings(h.Hint) {
		h.Hint = hintStopped
	}
	if advice := s.pace.advice(&s.device); advice != "" && !h.Offline {
		h.Hint = advice
	}
	return h
}

// station returns what is known of a place. The caller holds the lock.
func (l *Line) station(p Place) *station {
	if l.stations[p] == nil {
		l.stations[p] = &station{}
	}
	return l.stations[p]
}
