package serialbus

import (
	"errors"
	"fmt"
	"time"

	"github.com/busloom/busloom/internal/wire/modbus"
)

const (
	// deafInterval spaces the reopenings of a port on which nobody answers.
	deafInterval = 10 * time.Second
	// aliveFor is how long a device's reply vouches for the port.
	aliveFor = 30 * time.Second
)

// conclude updates the device's health with the outcome of its last attempt,
// and delivers it.
func (o *owner) conclude(j *job, x *exchange, res result) {
	// A remote gateway's 0A and 0B say that the device behind it is not there.
	if e, ok := errors.AsType[Exception](res.err); ok && o.active.Networked() {
		if code := modbus.Exception(e); code == modbus.PathUnavailable || code == modbus.TargetSilent {
			res.err = fmt.Errorf("%w: %w", ErrNoReply, e)
		}
	}
	s, now := j.station, time.Now()
	var before, after Health
	var deaf bool
	o.locked(func() {
		before = s.Health
		switch {
		case errors.Is(res.err, ErrNoReply) && (j.Search || j.Broadcast):
		case errors.Is(res.err, ErrNoReply):
			s.Hint = x.likelyCause()
			o.recordMiss(j, x.start, now)
			deaf = s.Offline && o.nobodyAlive(now)
		case res.err != nil || res.data != nil:
			s.answered(now, now.Sub(x.start))
		}
		after = s.Health
	})
	o.finish(j, res)
	o.logChange(j.Device, before, after)

	if deaf && now.Sub(o.deafReopen) >= deafInterval {
		o.deafReopen = now
		o.log().Debug("no device answers; reopening the port in case the adapter has gone deaf")
		o.closePort()
	}
}

// recordMiss counts an unanswered request and, if the device is offline, fails
// the others that wait for it. The caller holds the lock.
func (o *owner) recordMiss(j *job, sent, now time.Time) {
	s := j.station
	lineBusy := false
	for _, other := range o.queue.jobs {
		lineBusy = lineBusy || other.station != s
	}
	cost := min(now.Sub(sent), j.Device.Timeout+o.active.WireTime(len(j.Data)+rtuOverhead))
	s.missed(j, sent, cost, lineBusy)
	if j.Priority == Write && j.probe {
		s.nextWrite = sent.Add(offlineWriteInterval)
	}
	o.queue.drop(func(other *job) error {
		if other.station != s || other.probe {
			return nil
		}
		return s.admit(other, now)
	})
}

// nobodyAlive reports whether no device vouches for the port. The caller holds
// the lock.
func (o *owner) nobodyAlive(now time.Time) bool {
	for _, s := range o.stations {
		if !s.Offline && now.Sub(s.LastReply) < aliveFor {
			return false
		}
	}
	return true
}

func (o *owner) logChange(d Device, before, after Health) {
	switch {
	case after.Offline && !before.Offline:
		o.log().Warn(fmt.Sprintf("no reply in %v, now offline; %s", d.Timeout, after.Hint), "device", d.String())
	case before.Offline && !after.Offline:
		o.log().Info("online again", "device", d.String())
	case after.Misses > 0 && after.Hint != before.Hint:
		o.log().Warn(fmt.Sprintf("no reply in %v; %s", d.Timeout, after.Hint), "device", d.String())
	}
}

// observe counts and traces a frame.
func (o *owner) observe(f Frame) {
	newHint := false
	o.locked(func() {
		if f.Kind == Noise {
			o.status.Noise += uint64(len(f.Bytes))
		}
		if f.Hint == hintEcho || f.Hint == hintNoEcho {
			newHint, o.status.Hint = o.status.Hint != f.Hint, f.Hint
		}
		if o.current != nil {
			o.current.station.count(f.Kind)
		}
	})
	if newHint {
		o.log().Warn(f.Hint)
	}
	if o.options.Trace != nil {
		f.Time, f.Line = time.Now(), o.active.Name
		o.options.Trace(f)
	}
}
