package serialbus

import (
	"slices"
	"time"
)

const (
	// lockstepRun replies in a row prove that a device is in step.
	lockstepRun = 4
	// jitter is how far the response times of a steady device lie apart, a USB
	// adapter's latency included.
	jitter = 25 * time.Millisecond
	// The pauses that are left in turn between one doubtful reply and the next request.
	shortPause, longPause = 20 * time.Millisecond, 250 * time.Millisecond
	// maxDoubts doubtful replies without a proof end the attempt.
	maxDoubts = 16
)

// A lockstep finds out that a device owes nothing, where its replies cannot tell
// because they all have one shape.
//
// After one lost request the account is one too high, and every further reply
// could be that to the request before. But a device that works off a queue sends
// at its own pace. If each reply follows our request by the same time, whether we
// have paused briefly or long, and nothing comes in the pauses, there is no queue.
type lockstep struct {
	steps    []step // the latest, in a row
	sent     int    // transmissions since the last frame
	last     time.Time
	doubts   int
	stumbled bool // a response time has been too far from the one before
	checked  bool // a check has been tried in its place
	// shared says that the frames may be another module's. They then count only
	// while no other is asked.
	shared bool
}

type step struct{ pause, response time.Duration }

// note records a frame that began at start and may answer t, the device's latest
// transmission. It reports whether the device is now shown to be in step.
func (l *lockstep) note(t *transmission, start, now time.Time) bool {
	next := step{pause: t.start.Sub(l.last), response: start.Sub(t.end)}
	if l.sent != 1 {
		l.steps = l.steps[:0]
	}
	if n := len(l.steps); n > 0 && (next.response-l.steps[n-1].response).Abs() > jitter {
		l.stumbled = true
	}
	if l.sent > 0 {
		l.steps = append(l.steps, next)
	}
	if len(l.steps) > lockstepRun {
		l.steps = slices.Delete(l.steps, 0, 1)
	}
	l.sent, l.last = 0, now
	l.doubts++
	return len(l.steps) == lockstepRun &&
		spread(l.steps, func(s step) time.Duration { return s.response }) <= jitter &&
		spread(l.steps[1:], func(s step) time.Duration { return s.pause }) >= 4*jitter
}

func spread(steps []step, of func(step) time.Duration) time.Duration {
	low, high := of(steps[0]), of(steps[0])
	for _, s := range steps {
		low, high = min(low, of(s)), max(high, of(s))
	}
	return high - low
}

// resumeAt is when the pause after the last doubtful reply ends.
func (l *lockstep) resumeAt() time.Time {
	switch n := len(l.steps); {
	case n == 0 || l.sent > 0:
		return time.Time{}
	case n > 1 && l.doubts%2 == 0 && l.steps[n-1].pause < 4*longPause:
		return l.last.Add(l.steps[n-1].pause + longPause) // other work may have drawn that one out
	default:
		return l.last.Add(shortPause)
	}
}

// hopeless reports that only time will clear the account.
func (l *lockstep) hopeless() bool { return l.doubts >= maxDoubts }

// interrupt starts the run anew.
func (l *lockstep) interrupt() { l.steps, l.shared = l.steps[:0], false }

func (l *lockstep) reset() {
	l.interrupt()
	l.doubts, l.stumbled, l.checked = 0, false, false
}
