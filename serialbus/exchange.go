package serialbus

import (
	"cmp"
	"slices"
	"time"
)

const (
	// piecesAllowance is what all pauses within one reply may add up to, beside
	// those that its protocol allows.
	piecesAllowance = 1500 * time.Millisecond
	// turnaround lets the devices act on a broadcast (Modbus over Serial Line
	// V1.02, section 2.4.1).
	turnaround = 100 * time.Millisecond
	// longestDoze bounds what is lost on a virtual port that is faster than its baud rate.
	longestDoze = 25 * time.Millisecond
)

// An exchange is one transmission and the wait for its reply.
type exchange struct {
	*transmission
	request  []byte        // as sent
	wait     time.Duration // for the first byte of the reply
	alone    bool          // no other reply was owed on the line when it was sent
	over     bool
	echoed   bool      // the request's echo has been consumed
	echoAt   time.Time // when that came
	mirrored bool      // it has turned out to be the reply
	answered bool      // a frame that fits it has come, so its echo no longer can

	reply       *verdict    // proven to be this request's
	doubted     bool        // a frame has come that may be the reply, and may not
	contested   *heardFrame // the reply, unless another comes by listenUntil
	listenUntil time.Time

	instead []byte // what came in place of the reply, up to maxFrame bytes
	unfit   []byte // the last frame or run of bytes in that
	worst   Kind   // the most telling of that
	hint    string
}

// awaiting returns the exchange that waits for its reply, or nil.
func (o *owner) awaiting() *exchange {
	if x := o.last; x != nil && !x.over && x.reply == nil {
		return x
	}
	return nil
}

// exchange sends j and waits for the reply. An error is the port's.
func (o *owner) exchange(j *job) (*exchange, error) {
	w := o.wire
	o.transaction++
	t := &transmission{job: j, framing: framings[j.Device.Protocol], id: o.transaction, padded: w.pads, start: time.Now()}
	if o.active.Networked() {
		t.framing = mbap{}
	}
	x := &exchange{transmission: t, request: t.framing.encode(t)}
	defer func() { x.over = true }()
	w.lastSilence, w.asked = j.Device.Silence, true
	w.cluttered = j.Device.Protocol.Modbus() || x.request[len(x.request)-1] != '\r'
	w.start.restart(o.textOwed())

	// Booked first: even a write that fails may have gone out.
	t.end = t.start.Add(o.active.WireTime(len(x.request)))
	o.last = x
	o.locked(func() { o.book(x) })
	err := w.send(x.request)
	t.end = w.busyUntil
	o.report(t, j.station, verdict{kind: Sent}, x.request)
	switch {
	case err != nil:
		return x, err
	case j.Broadcast && (!j.NoReply || j.Device.Protocol.Modbus()):
		time.Sleep(time.Until(t.end))
		w.busyUntil = t.end.Add(turnaround)
		return x, nil
	}
	return x, o.receive(x)
}

// book enters a transmission in its device's account, and sets how long it waits.
// The caller holds the lock.
func (o *owner) book(x *exchange) {
	j, s := x.job, x.station
	if j.Broadcast {
		for _, s := range o.stations {
			s.lastWrite = nil
		}
		x.wait = jitter
		return
	}
	if !j.repeatable() {
		s.lastWrite = j.series
	}
	if last := s.newest(); last != nil && last.trial && last.timedOut {
		s.pace.suspected = 0
	}
	s.device, x.trial = j.Device, s.pace.suspected > 0
	switch patience := s.pace.patience(&j.Device); {
	case s.life.offline: // a late frame will show that it is back
		x.wait = j.Device.Timeout
	case j.Device.LearnTimeout:
		x.wait = patience
	default: // the time of its retries, which a busy device would not hear
		x.wait = min(patience, j.Device.Timeout*time.Duration(max(1, 1+j.Retries-j.timeouts)))
	}
	x.alone = !slices.ContainsFunc(o.debtors, func(other *station) bool { return len(other.owed) > 0 })
	s.open(x.transmission)
	s.lockstep.sent++
	for _, other := range o.debtors {
		if other != s && other.lockstep.shared && !j.Device.Protocol.Modbus() {
			other.lockstep.interrupt()
		}
	}
	if !slices.Contains(o.debtors, s) {
		o.debtors = append(o.debtors, s)
	}
}

// receive listens until the reply is whole or time is up. The reply has to start
// within the timeout; from then on it only has to keep coming, up to a deadline
// that nothing extends.
func (o *owner) receive(x *exchange) error {
	w := o.wire
	pause := max(x.Device.Timeout, 2*(settleTime+o.active.Silence()), x.framing.longestPause())
	firstByte := x.end.Add(x.wait + o.active.WireTime(1))
	absolute := firstByte.Add(o.active.WireTime(maxFrame) + piecesAllowance + 2*x.framing.longestPause())

	// A read can be asked again at once. Anything else has only this one chance.
	for x.reply == nil && (!x.doubted || !x.repeatable()) {
		limit := firstByte.Add(x.backlog())
		if x.contested != nil {
			limit = x.listenUntil
		}
		if len(w.in) > 0 && !w.arrived[0].After(limit) {
			limit = earlier(later(limit, w.lastByte.Add(pause)), absolute.Add(x.backlog()))
		}
		if err := o.doze(x, limit); err != nil {
			return err
		}
		timeUp := !time.Now().Before(limit)
		if _, err := o.listen(limit); err != nil {
			return err
		}
		if timeUp {
			break
		}
	}
	if x.contested != nil && x.reply == nil {
		o.decideContest(x)
	}
	if x.reply == nil && !x.doubted {
		o.discardInput()
		o.reconsiderEcho(x)
	}
	return nil
}

// doze sleeps until the rest of a reply can have come, since waking for each of its
// pieces is most of what a poll costs. It blurs when the bytes came, so it is only for
// a poll whose reply is the one frame that is owed.
func (o *owner) doze(x *exchange, limit time.Time) error {
	w := o.wire
	p, ok := w.port.Port.(interface{ Doze(time.Duration) error })
	if !ok || x.Priority != Poll || len(w.in) == 0 || w.settled || !x.alone {
		return nil
	}
	v := w.judge(x.transmission)
	rest := min(time.Until(earlier(w.lastByte.Add(o.active.WireTime(v.n-len(w.in))), limit)), longestDoze)
	if v.kind != incomplete || v.n == 0 || rest <= 0 {
		return nil
	}
	defer o.watch(rest)()
	return p.Doze(rest)
}

// backlog is how long a slow device has been busy with earlier requests. A learnt
// timeout counts from then, or each retry would keep a device that queues one behind.
func (x *exchange) backlog() time.Duration {
	if !x.Device.LearnTimeout || x.wait <= x.Device.Timeout {
		return 0
	}
	return min(max(x.station.since.Sub(x.end), 0), x.wait)
}

// note records bytes that were skipped during the exchange.
func (x *exchange) note(v verdict) {
	if v.kind == Echo {
		return
	}
	x.instead = append(x.instead, v.data[:min(len(v.data), maxFrame-len(x.instead))]...)
	if slices.ContainsFunc(v.data, func(b byte) bool { return !isBlank(b) }) {
		x.unfit = v.data
	}
	// What may have been the tail of a line is worth asking again, once.
	x.doubted = x.doubted || v.kind == Doubtful && !x.job.doubted
	// A stray byte or two is what a line does when it changes direction.
	if v.kind != Noise || x.worst == "" && len(v.data) > 2 {
		x.worst, x.hint = v.kind, cmp.Or(v.hint, x.hint)
	}
}
