package serialbus

import (
	"slices"
	"time"
)

// longListen is how long the line listens on behind a reply that may be another
// module's, unless that one is offline.
const longListen = 60 * time.Millisecond

// A heardFrame is an intact frame that fits at least one owed reply.
type heardFrame struct {
	bytes   []byte
	start   time.Time // of its first byte
	matches []match   // by device, and for each the oldest first
}

// of returns the frame as it is if it came from s.
func (f heardFrame) of(s *station) heardFrame {
	f.matches = slices.DeleteFunc(slices.Clone(f.matches), func(m match) bool { return m.from != s })
	return f
}

func (f heardFrame) newest() *match { return &f.matches[len(f.matches)-1] }

// A mixUp counts frames whose senders are unknown, and holds all that they may answer.
type mixUp struct {
	frames int
	with   []match
}

// attribute decides which device a frame is from.
func (o *owner) attribute(f heardFrame) {
	x := o.awaiting()
	awaited := x != nil && slices.ContainsFunc(f.matches, func(m match) bool { return m.transmission == x.transmission })
	if awaited && x.contested != nil { // of two such frames, one is late
		o.confuse(*x.contested, x.station)
		x.contested, x.doubted = nil, true
	}
	switch {
	case f.matches[0].from == f.newest().from:
		o.credit(f, false)
	case awaited && !x.doubted:
		x.contested, x.listenUntil = &f, o.listenOn(x, f)
	case x != nil:
		o.confuse(f, x.station)
	default:
		o.confuse(f, nil)
	}
}

// listenOn returns until when a second frame is awaited behind f, which fits the
// present request and another module's. If f is that module's, the true reply is
// still to come at its usual time.
func (o *owner) listenOn(x *exchange, f heardFrame) (until time.Time) {
	o.locked(func() {
		p, now := &x.station.pace, time.Now()
		rivalAlive := slices.ContainsFunc(f.matches, func(m match) bool { return m.from != x.station && !m.from.life.offline })
		more := longListen
		if p.known && !rivalAlive {
			more = o.active.Silence() + now.Sub(x.start)/10
		}
		until = later(now, x.end.Add(p.usual+2*p.swing)).Add(more)
	})
	return until
}

// decideContest ends the listening on, which has brought no second frame.
func (o *owner) decideContest(x *exchange) {
	f, s, now := *x.contested, x.station, time.Now()
	x.contested = nil
	var late, steady bool
	o.locked(func() {
		response := f.start.Sub(x.end)
		steady = s.pace.known && response <= s.pace.usual+4*s.pace.swing+jitter
		if response > x.Device.Timeout+jitter || !steady && s.lockstep.doubts >= 2*lockstepRun {
			s.pace.suspectUntil = now.Add(suspectFor)
		}
		late = slices.ContainsFunc(f.matches, func(m match) bool { return m.from.pace.slow(now) })
	})
	if late {
		o.confuse(f, s)
		x.doubted = true
		return
	}
	o.credit(f.of(s), !steady)
}

// confuse deals with a frame that cannot be put down to one module. Each but
// the one being asked may be slow. Such frames settle nothing, until there are as
// many of them as there are replies that they can be.
func (o *owner) confuse(f heardFrame, asked *station) {
	now := time.Now()
	o.locked(func() {
		for _, m := range f.matches {
			m.from.restart(now)
			m.from.lockstep.interrupt()
			if m.from != asked && m.timedOut {
				m.from.pace.suspectUntil = now.Add(suspectFor)
			}
			if !slices.ContainsFunc(o.mixedUp.with, func(other match) bool { return other.transmission == m.transmission }) {
				o.mixedUp.with = append(o.mixedUp.with, m)
			}
		}
		if o.mixedUp.frames++; o.mixedUp.frames == len(o.mixedUp.with) {
			for _, m := range o.mixedUp.with {
				m.from.settle(m.transmission, now)
			}
			o.mixedUp = mixUp{}
		}
	})
	o.observe(Frame{Kind: Late, Bytes: f.bytes, Hint: hintWhose}, nil)
}

// suspectOthers is called when s has stayed silent. If a frame has just come that
// may have been its own, that was more likely another module's late reply. The
// caller holds the lock.
func (o *owner) suspectOthers(s *station) {
	for _, other := range o.debtors {
		if s.lockstep.shared && other != s && !other.device.Protocol.Modbus() {
			other.pace.suspectUntil = time.Now().Add(suspectFor)
		}
	}
	s.lockstep.interrupt()
}

// credit books a frame to its device, and hands it to the request that it is
// proven to answer, if that still waits. If the sender is uncertain, only the
// lockstep can be the proof.
func (o *owner) credit(f heardFrame, uncertain bool) {
	oldest, newest, now := &f.matches[0], f.newest(), time.Now()
	s, x := newest.from, o.awaiting()
	absent := o.active.Networked() && saysAbsent(newest.err)
	proven := !uncertain && !slices.ContainsFunc(f.matches, func(m match) bool { return m.series != newest.series })

	o.update(s, func() {
		unasked := s.lockstep.sent == 0
		sole := proven && len(f.matches) == 1
		inStep := s.lockstep.note(s.newest(), f.start, now) && newest.transmission == s.newest() && !s.pace.slow(now)
		if inStep {
			oldest, proven, sole = newest, true, true
		} else if uncertain {
			s.restart(now)
			s.lockstep.shared = true
			return
		}
		if !absent {
			s.life.heard(now)
			s.learnPace(f, sole, unasked)
			s.timeReply(f, oldest, proven, now)
		}
		if s.settle(oldest.transmission, now); len(s.owed) == 0 {
			s.lockstep.reset()
		}
	})

	awaited := x != nil && x.transmission == newest.transmission
	v := newest.verdict
	if awaited {
		v.hint = x.learnEcho(o.wire)
		o.wire.replied(now)
	}
	var waits bool
	o.locked(func() { waits = proven && (o.current == newest.job || o.queue.remove(newest.job)) })
	switch {
	case waits && o.current == newest.job && x != nil:
		o.report(newest.transmission, s, v, f.bytes)
		x.reply = &v
	case waits:
		o.report(newest.transmission, s, v, f.bytes)
		o.succeed(newest.job, &v)
	case awaited:
		x.doubted = true
		o.report(newest.transmission, s, verdict{kind: Doubtful, hint: v.hint}, f.bytes)
	default:
		o.report(oldest.transmission, s, verdict{kind: Late}, f.bytes)
	}
}

// learnPace draws from a frame what it shows of the device's response time. Sole
// means that it can answer only one transmission, and unasked that none was made
// since the device's last frame. The caller holds the lock.
func (s *station) learnPace(f heardFrame, sole, unasked bool) {
	oldest, newest, d := &f.matches[0], f.newest(), &s.device
	if oldest.carried && f.start.Sub(s.since) <= handOverTime { // the link's doing, not the device's
		return
	}
	if unasked && s.pace.unlessLatest > d.Timeout { // so the frame before did not answer the latest request
		s.pace.record(d, s.pace.unlessLatest)
	}
	s.pace.unlessLatest = 0
	took := func(m *match) time.Duration { return f.start.Sub(later(m.end, s.since)) }
	s.pace.lastInTime = took(newest) <= d.Timeout
	if sole || took(newest) > d.Timeout+jitter {
		s.pace.record(d, took(newest))
	}
	if sole {
		return
	}
	if n := len(f.matches); n > 1 {
		s.pace.unlessLatest = took(&f.matches[n-2])
	}
	switch {
	case len(s.lockstep.steps) > 1: // two in a row have followed their requests in time
		s.pace.suspected = 0
	case oldest.timedOut && !oldest.trial:
		s.pace.suspected = took(oldest)
	}
}

// expire forgets the replies that can no longer come. The caller holds the lock.
func (o *owner) expire(now time.Time) {
	o.debtors = slices.DeleteFunc(o.debtors, func(s *station) bool {
		if s.expire(now); len(s.owed) == 0 {
			s.lockstep.reset()
		}
		return len(s.owed) == 0
	})
	if slices.ContainsFunc(o.mixedUp.with, func(m match) bool { return !slices.Contains(m.from.owed, m.transmission) }) {
		o.mixedUp = mixUp{}
	}
}

// carryDebts gives the owed replies their full time on a port that has been opened
// anew: a serial server may have kept them. The caller holds the lock.
func (o *owner) carryDebts(now time.Time) {
	for _, s := range o.debtors {
		s.restart(now)
		for _, t := range s.owed {
			t.carried = true
		}
	}
}
