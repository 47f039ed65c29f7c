package serialbus

import (
	"time"
)

// handOverTime is left to a serial server for passing on the replies that it has
// kept, which might otherwise come behind newer ones.
const handOverTime = 250 * time.Millisecond

// next returns the job to send, or else how long to wait for one to be ready.
func (o *owner) next() (*job, time.Duration) {
	o.mu.Lock()
	defer o.unlock()
	now, wait := time.Now(), idleCheck
	o.expire(now)
	for _, j := range o.queue.jobs {
		j.joinSeries()
	}
	if len(o.debtors) > 0 {
		wait = lateCheck
		o.addChecks(now)
		o.drop(func(j *job) error { return o.futile(j, now) })
	}
	o.dropLapsed(now)

	var first precedence
	for _, j := range o.queue.jobs {
		own, others := o.ownDebts(j, now), o.othersDebts(j, now)
		j.held = own.After(now) || others.After(now)
		j.readyAt = later(later(own, others), j.station.restUntil)
		if j.Priority != Write {
			j.readyAt = later(j.readyAt, j.station.reservedUntil)
		}
		first.consider(j, others.After(now), now)
	}
	j := o.queue.peek(func(j *job) bool {
		if until, yields := first.delays(j, now); yields {
			j.held, j.readyAt = true, later(j.readyAt, until)
		}
		if j.readyAt.After(now) {
			wait, j.waited = min(wait, j.readyAt.Sub(now)), true
		}
		return !j.readyAt.After(now)
	})
	return j, wait
}

// A precedence names the waiting jobs that would never be served if all that is
// ready went ahead of them.
type precedence struct {
	blocked *job // the oldest that waits for other modules' replies
	drowsy  *job // its proof fails if other work lets its device fall asleep
}

func (p *precedence) consider(j *job, waitsForOthers bool, now time.Time) {
	if waitsForOthers && (p.blocked == nil || j.queued.Before(p.blocked.queued)) {
		p.blocked = j
	}
	if p.drowsy == nil && j.needsLineForProof(now) {
		p.drowsy = j
	}
}

// delays returns until when j leaves the line to those jobs.
func (p *precedence) delays(j *job, now time.Time) (until time.Time, yields bool) {
	// What is likely to go unanswered would leave another reply owed.
	if b := p.blocked; b != nil && b.queued.Before(j.queued) && !j.Device.Protocol.Modbus() && (j.probe || j.station.life.misses > 0) {
		until, yields = b.readyAt, true
	}
	if d := p.drowsy; d != nil && j != d && j.Priority != Write {
		until, yields = later(until, later(now, d.readyAt).Add(shortPause)), true
	}
	return until, yields
}

// ownDebts returns until when j waits because of what its device owes.
func (o *owner) ownDebts(j *job, now time.Time) (until time.Time) {
	s := j.station
	if t := s.newest(); t != nil && t.timedOut && !s.life.offline {
		until = t.end.Add(s.pace.patience(&t.Device))
	}
	if t := s.newest(); t != nil && t.carried && t.framing != (mbap{}) { // any reply would settle it
		until = later(until, s.since.Add(handOverTime))
	}
	clearAt := s.clearFor(j)
	switch {
	case j.Broadcast:
		return time.Time{}
	case !clearAt.IsZero() && !j.canAskAgain(now):
		return later(until, clearAt)
	case !clearAt.IsZero() || j.doubted:
		return later(until, s.lockstep.resumeAt())
	}
	return until
}

// canAskAgain reports whether a reply that proves nothing can be made up for.
func (j *job) canAskAgain(now time.Time) bool {
	return j.repeatable() && !j.station.pace.slow(now) && !j.station.lockstep.hopeless()
}

// needsLineForProof reports whether j's device sleeps, and has failed to show that it
// is in step while the line was shared. Each waking leaves a reply owed.
func (j *job) needsLineForProof(now time.Time) bool {
	s := j.station
	return j.doubted && s.life.sleeps && s.lockstep.doubts >= lockstepRun && j.canAskAgain(now) && j.readyAt.Sub(now) < shortestNap
}

// othersDebts returns until when a text command waits because another module owes
// a reply, which may carry no address. Between modules that have always been
// prompt, listening on behind the reply serves instead.
func (o *owner) othersDebts(j *job, now time.Time) (until time.Time) {
	if j.Device.Protocol.Modbus() || j.Broadcast {
		return until
	}
	own := &j.station.pace
	prompt := j.canAskAgain(now) || !j.repeatable() && own.known && !own.slow(now)
	for _, s := range o.debtors {
		if s != j.station && (!prompt || s.pace.slow(now)) {
			until = later(until, s.clearFor(j))
		}
		if s != j.station && s.lockstep.shared && s.lockstep.sent == 0 { // its proof is under way
			until = later(until, s.lockstep.resumeAt().Add(longListen))
		}
	}
	return until
}

// futile fails a probe that would have to wait for its own device's debts.
func (o *owner) futile(j *job, now time.Time) error {
	checking := j.check != nil && !j.check.finished
	if j.station.life.offline && !checking && !j.canAskAgain(now) && !j.station.clearFor(j).IsZero() {
		return ErrOffline
	}
	return nil
}
