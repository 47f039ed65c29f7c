package serialbus

import (
	"context"
	"errors"
	"time"
)

// serve waits out the silence, then sends j if it is still the next job: a
// write may have arrived meanwhile. An error is the port's.
func (o *owner) serve(ctx context.Context, j *job) error {
	began := time.Now()
	defer func() { o.locked(func() { o.status.Busy += time.Since(began) }) }()

	silent, err := o.wire.prepare(j)
	if err != nil || ctx.Err() != nil || !o.claim(j) {
		return err
	}
	if !silent {
		o.observe(Frame{Kind: Timeout, Device: j.Device, Request: j.Data, Hint: hintJammed})
		o.conclude(j, &exchange{job: j, start: began, hint: hintJammed}, result{err: ErrNoReply})
		return nil
	}

	j.attempts++
	o.transaction++
	j.transaction = o.transaction
	if j.OnSend != nil {
		j.OnSend()
	}
	x := o.wire.newExchange(j, o.windows.awaitRTU(time.Now()))
	res, err := x.run()

	unanswered := err != nil || errors.Is(res.err, ErrNoReply)
	mayStillCome := unanswered || j.attempts > 1 || j.NoReply && res.data == nil
	if mayStillCome && !j.Broadcast && !o.active.Networked() {
		o.windows.open(j, x.end)
	}
	switch {
	case unanswered && j.attempts <= j.Retries && !j.probe && !j.Broadcast && j.ctx.Err() == nil:
		o.retry(j)
	case err != nil:
		o.finish(j, result{err: portDown(err)})
	default:
		o.conclude(j, x, res)
	}
	return err
}

// claim takes j out of the queue if it is still the job to send.
func (o *owner) claim(j *job) (claimed bool) {
	if next, _ := o.next(); next == j {
		o.locked(func() { claimed = o.queue.take(j) })
	}
	if claimed {
		o.current = j
	}
	return claimed
}

// retry queues j again, so that urgent work for other devices can go between.
func (o *owner) retry(j *job) {
	o.locked(func() {
		o.queue.putBack(j)
		o.release(j)
	})
}

func (o *owner) finish(j *job, res result) {
	o.locked(func() {
		o.release(j)
		j.station.reservedUntil = time.Time{}
		if j.Unfinished && res.err == nil {
			j.station.reservedUntil = time.Now().Add(j.Device.MinInterval + maxReservation)
		}
	})
	j.done <- res
}

// release ends j's hold on the wire. The caller holds the lock.
func (o *owner) release(j *job) {
	o.current = nil
	j.station.restUntil = time.Now().Add(j.Device.MinInterval)
	for _, other := range o.queue.jobs {
		other.waited = true
	}
}
