package serialbus

import (
	"errors"
	"fmt"
	"slices"
	"time"

	"github.com/busloom/busloom/internal/wire/modbus"
)

const (
	// deafInterval spaces the reopenings of a port on which nobody answers.
	deafInterval = 10 * time.Second
	// aliveFor is how long a device's reply vouches for the port.
	aliveFor = 30 * time.Second
	// maxReservation bounds the wait for the rest of an unfinished write.
	maxReservation = 5 * time.Second
)

// conclude finishes the exchange's job, or has it sent again. It is given the
// port's error, and returns it.
func (o *owner) conclude(x *exchange, portErr error) error {
	j := x.job
	switch {
	case x.reply != nil:
		o.succeed(j, x.reply)
	case portErr == nil && j.NoReply && slices.ContainsFunc(x.instead, func(b byte) bool { return !modbus.IsPadding(b) }):
		o.finish(j, result{err: fmt.Errorf("%w: it answered %q to a command that has no reply", ErrRefused, x.instead)})
	case portErr == nil && (j.NoReply || j.Broadcast) && !x.doubted:
		o.finish(j, result{})
	case portErr == nil && x.doubted && j.repeatable() && j.ctx.Err() == nil:
		o.locked(func() {
			j.station.life.noteWaking(j)
			j.doubted, j.probe, j.timeouts = true, false, 0
		})
		o.requeue(x)
	default:
		return o.unanswered(x, portErr)
	}
	return portErr
}

// unanswered deals with a transmission that has brought no reply.
func (o *owner) unanswered(x *exchange, portErr error) error {
	j, s := x.job, x.station
	cause := hintHungUp
	if portErr == nil {
		var alive bool
		cause, alive = x.diagnose(o.wire)
		o.report(x.transmission, s, verdict{kind: Timeout, hint: cause}, nil)
		o.update(s, func() {
			if alive {
				s.life.heard(time.Now())
			}
			x.timedOut = !x.doubted
			o.settleCorrupt(x)
			o.suspectOthers(s)
		})
		portErr = undelivered(o.wire.port.Port, j)
	}

	var retry bool
	o.locked(func() {
		j.timeouts++
		switch {
		case !j.Device.LearnTimeout && !j.Broadcast: // a long wait stands for several
			j.timeouts += max(int(x.wait/j.Device.Timeout)-1, 0)
		case x.trial && j.Retries > 0 && j.repeatable(): // the device may have fallen asleep over it
			j.Retries++
		}
		retry = j.timeouts <= j.Retries && !j.Broadcast && j.ctx.Err() == nil &&
			(!j.probe || j.timeouts == 1 && s.life.retriesProbe(o.othersWait(s) || s.pace.slow(time.Now())))
	})
	switch {
	case retry:
		o.requeue(x)
	case portErr == nil, o.active.Networked() && j.Priority != Write: // it may hang up on what it does not know
		o.fail(j, miss{sent: x.start, hint: cause}, ErrNoReply)
	default:
		o.finish(j, result{err: portDown(portErr)})
	}
	return portErr
}

// settleCorrupt counts a reply that came corrupted as paid, if it can be nothing
// else: no other request's, and no echo. The caller holds the lock.
func (o *owner) settleCorrupt(x *exchange) {
	s, w := x.station, o.wire
	mayBeEcho := !x.echoed && (w.expectsEcho() || !w.direct)
	if x.worst == Corrupt && !x.answered && !mayBeEcho && x.alone {
		s.settle(x.transmission, time.Now())
	}
}

// saysAbsent reports a remote gateway's 0A or 0B: the device behind it is not there.
func saysAbsent(refusal error) bool {
	return errors.Is(refusal, Exception(modbus.PathUnavailable)) || errors.Is(refusal, Exception(modbus.TargetSilent))
}

// succeed delivers j's reply, or its device's refusal.
func (o *owner) succeed(j *job, v *verdict) {
	if o.active.Networked() && saysAbsent(v.err) {
		o.fail(j, miss{sent: o.last.start, hint: hintBehindGateway}, fmt.Errorf("%w: %w", ErrNoReply, v.err))
		return
	}
	o.locked(func() {
		j.station.life.answered(j)
		if j.repeatable() && !j.isCheck && !j.Device.Protocol.Modbus() {
			j.station.lastRead = &Request{Data: j.Data, Accept: j.Accept, Frames: j.Frames}
		}
	})
	if v.err != nil {
		o.finish(j, result{err: v.err})
		return
	}
	o.finish(j, result{data: v.data})
}

// fail ends a request that has stayed unanswered, and those that wait for the same
// device if they are now not worth sending.
func (o *owner) fail(j *job, m miss, err error) {
	s, now := j.station, time.Now()
	var deaf bool
	if !j.Search && !j.Broadcast {
		o.update(s, func() {
			s.device, m.lineBusy = j.Device, o.othersWait(s)
			m.cost = time.Duration(max(j.attempts, 1)) * min(now.Sub(m.sent), j.Device.Timeout+o.active.WireTime(len(j.Data)+modbus.RTUOverhead))
			if !j.probe {
				m.cost /= time.Duration(max(j.attempts, 1))
			}
			if o.calms {
				m.cost += calmTime
			}
			s.life.missed(j, m)
			if s.life.mayOversleep(j) {
				s.pace.forgetOutlier(&j.Device)
			}
			o.drop(func(other *job) error {
				if other.station != s || other.probe || other.attempts > 0 {
					return nil
				}
				return s.life.admit(other, now)
			})
			deaf = s.life.misses >= offlineAfter && o.nobodyAlive(now)
		})
	}
	o.finish(j, result{err: err})

	if deaf && now.Sub(o.deafReopen) >= deafInterval {
		o.deafReopen, o.mustReopen = now, true
		o.log().Debug("no device answers; reopening the port in case the adapter has gone deaf")
	}
}

// othersWait reports whether the line has work for another device. The caller
// holds the lock.
func (o *owner) othersWait(s *station) bool {
	return slices.ContainsFunc(o.queue.jobs, func(j *job) bool { return j.station != s })
}

// nobodyAlive reports whether no device vouches for the port. The caller holds
// the lock.
func (o *owner) nobodyAlive(now time.Time) bool {
	for _, s := range o.stations {
		if !s.life.offline && now.Sub(s.life.lastHeard) < aliveFor {
			return false
		}
	}
	return true
}
