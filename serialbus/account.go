package serialbus

import (
	"bytes"
	"slices"
	"time"
)

const (
	// longestResponse is the time that any device may take over one request
	// without causing a wrong value. One with a long timeout may take twice that.
	longestResponse = 3 * time.Second
	// lostInARow is how many replies of a device that works off a queue may vanish
	// without a trace, each after its longest response time.
	lostInARow = 2
)

// A transmission is one sending of a job's request.
type transmission struct {
	*job
	framing    framing
	id         uint16    // on Modbus TCP and UDP
	start, end time.Time // on the wire
	padded     bool      // the line is known to add a 00 behind replies

	due      time.Time // after which no reply to it can come
	timedOut bool
	trial    bool // it was given more time, to see whether the device is slow
	carried  bool // the port has been opened anew since
}

func (t *transmission) horizon() time.Duration {
	return max(longestResponse, 2*t.Device.Timeout) + settleTime
}

// An account holds the transmissions that a device may still answer, oldest first.
//
// Sending is always safe; believing is what needs proof. A device answers in
// order, so a frame settles the oldest transmission that it fits, and all before
// that. If it was really meant for a later one, the account holds too much, which
// costs time but never a wrong value.
type account struct {
	owed  []*transmission
	since time.Time // the device's last frame, from which its next reply takes its time
}

func (a *account) open(t *transmission) {
	a.owed = append(a.owed, t)
	a.schedule(len(a.owed) - 1)
}

// schedule sets when the replies from the i-th on are due. A device that queues
// starts on each request only when it is done with the one before.
func (a *account) schedule(i int) {
	for ; i < len(a.owed); i++ {
		t := a.owed[i]
		from := later(t.end, a.since)
		t.due = from.Add(t.horizon())
		if i > 0 && a.owed[i-1].due.After(from) {
			t.due = t.due.Add(min(a.owed[i-1].due.Sub(from), lostInARow*t.horizon()))
		}
	}
}

// restart gives every owed reply its full time again.
func (a *account) restart(now time.Time) {
	a.since = now
	a.schedule(0)
}

// settle removes t and all before it.
func (a *account) settle(t *transmission, now time.Time) {
	a.owed = slices.Delete(a.owed, 0, slices.Index(a.owed, t)+1)
	a.restart(now)
}

// expire removes the transmissions whose time has passed.
func (a *account) expire(now time.Time) {
	a.owed = slices.DeleteFunc(a.owed, func(t *transmission) bool { return !now.Before(t.due) })
}

// newest returns the latest transmission that is owed a reply, or nil.
func (a *account) newest() *transmission {
	if len(a.owed) == 0 {
		return nil
	}
	return a.owed[len(a.owed)-1]
}

// clearFor returns the time from which no owed reply can pass for that of j. It
// is zero if none can now.
func (a *account) clearFor(j *job) (at time.Time) {
	for _, t := range a.owed {
		if t.series != j.series && t.resembles(j) {
			at = later(at, t.due)
		}
	}
	return at
}

// resembles reports whether the reply to t may look like that to j, refusals
// aside. It only decides when to send: the frames themselves decide what is believed.
func (t *transmission) resembles(j *job) bool {
	switch _, numbered := t.framing.(mbap); {
	case numbered, t.NoReply, j.NoReply, t.Device.Protocol.Modbus() != j.Device.Protocol.Modbus():
		return false
	case !j.Device.Protocol.Modbus():
		return t.repeatable() == j.repeatable()
	case t.Device.Lenient || j.Device.Lenient:
		return t.Data[0] == j.Data[0]
	}
	return bytes.Equal(t.modbus.ReplyHead(), j.modbus.ReplyHead())
}
