package serialbus

import (
	"bytes"
	"context"
	"time"

	"github.com/busloom/busloom/internal/wire/modbus"
)

// hangUpTime is how long a device that closes after each reply may take over that.
const hangUpTime = 250 * time.Millisecond

// serve waits out the silence, then sends j if it is still the next job: a
// write may have arrived meanwhile. An error is the port's.
func (o *owner) serve(ctx context.Context, j *job) error {
	began := time.Now()
	defer func() { o.locked(func() { o.status.Busy += time.Since(began) }) }()

	silent, err := o.prepare(j)
	if err != nil || ctx.Err() != nil || !o.claim(j) {
		return err
	}
	if !silent {
		o.observe(Frame{Kind: Timeout, Device: j.Device, Request: j.Data, Hint: hintJammed}, j.station)
		o.fail(j, miss{sent: began, hint: hintJammed}, ErrNoReply)
		return nil
	}

	if j.OnSend != nil {
		j.OnSend()
	}
	// Whoever cancels, and then finds that OnSend has not been called, can rely on that.
	if err := j.ctx.Err(); err != nil && j.attempts == 0 {
		o.finish(j, result{err: err})
		return nil
	}
	j.attempts++
	disturbed := o.habits.disturbance.affects(j)
	x, err := o.exchange(j)
	if err == nil && !j.Broadcast && j.Device.Protocol == RTU && !o.active.Networked() {
		o.locked(func() { j.station.upset.record(disturbed, x.answered) })
		if !x.answered {
			o.habits.disturbance.add(j.station)
		}
	}
	return o.conclude(x, err)
}

// prepare makes the line ready for j's request, and reports whether it fell silent.
func (o *owner) prepare(j *job) (silent bool, err error) {
	w := o.wire
	for until := w.lastReply.Add(hangUpTime); w.hangsUp && w.replies > 0; {
		w.hangsUp = time.Now().Before(until)
		if _, err := o.listen(until); err != nil {
			return false, err
		}
	}

	silence := o.active.silenceAround(max(j.Device.Silence, w.lastSilence)) + o.active.Gap
	patience := j.Device.Timeout + o.active.WireTime(modbus.MaxRTU)
	first := silence
	if j.Device.Protocol == Text && w.start.unfinished() { // the rest of that line may be on its way
		first += settleTime
	}
	o.locked(func() {
		if s := j.station; w.disturbance.affects(j) && !s.life.offline && s.upset.needsCalm(j) {
			first, o.calms = max(first, calmTime), true
		}
	})
	silent, err = o.awaitSilence(first, patience)
	if time.Since(w.busyUntil) >= calmTime {
		w.disturbance = disturbance{}
	}
	if silent {
		var switched bool
		if switched, err = o.switchSpeed(j); switched && err == nil {
			silence = o.active.silenceAround(j.Device.Silence)
			w.busyUntil = time.Now() // the device has to hear a silence at its own speed
			silent, err = o.awaitSilence(silence, patience)
		}
	}
	if err != nil || !silent || !w.cluttered || framings[j.Device.Protocol] != (text{}) {
		return silent, err
	}
	// A lone CR makes ZLG and ADAM modules discard what they have gathered.
	w.cluttered = false
	if err := w.send([]byte{'\r'}); err != nil {
		return false, err
	}
	return o.awaitSilence(silence, patience)
}

// claim takes j out of the queue if it is still the job to send.
func (o *owner) claim(j *job) (claimed bool) {
	if next, _ := o.next(); next == j {
		o.locked(func() {
			if claimed = o.queue.take(j); claimed {
				o.current = j
			}
		})
	}
	return claimed
}

// joinSeries lets a write share the acknowledgements of the equal ones just
// before it: any of them says that the device has done what it asks. The caller
// holds the lock.
func (j *job) joinSeries() {
	switch last := j.station.lastWrite; {
	case j.Priority != Write || j.repeatable() || j.attempts > 0:
	case last != nil && bytes.Equal(last.request, j.Data):
		j.series = last
	default:
		j.series = &series{j.Data}
	}
}

// requeue has j sent again, behind urgent work for other devices.
func (o *owner) requeue(x *exchange) {
	j := x.job
	o.locked(func() {
		if j.Priority != Write && !j.Deadline.IsZero() { // its own time on the wire is no waiting
			j.Deadline = j.Deadline.Add(time.Since(x.start))
		}
		j.urgent = j.station.life.sleeps && !x.doubted // before it is asleep again
		if o.release(j); !j.finished {
			o.queue.putBack(j)
		}
	})
}

func (o *owner) finish(j *job, res result) {
	o.locked(func() {
		o.release(j)
		if j.Priority == Write {
			j.station.reservedUntil = time.Time{}
		}
		if j.Unfinished && res.err == nil {
			j.station.reservedUntil = time.Now().Add(j.Device.MinInterval + maxReservation)
		}
		o.end(j, res)
	})
}

// release ends j's hold on the wire. The caller holds the lock.
func (o *owner) release(j *job) {
	if o.current == j {
		o.current = nil
	}
	j.station.restUntil = time.Now().Add(j.Device.MinInterval)
	for _, other := range o.queue.jobs {
		other.waited = true
	}
}
