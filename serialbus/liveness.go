package serialbus

import (
	"fmt"
	"time"
)

const (
	// offlineAfter unanswered requests in a row, a device may be offline; and a
	// request that has gone unanswered so often is one that it ignores.
	offlineAfter = 3
	// strangersToOffline different requests that it has never answered also show
	// that a device is gone.
	strangersToOffline = 6
	// firstTries is how many different requests an offline device gets at once,
	// in case it merely ignores the others.
	firstTries = 8

	// firstProbe starts the back-off between probes on a line with time to spare.
	firstProbe = time.Second
	// longestProbe ends it, so that a device is back within ten seconds.
	longestProbe = 8 * time.Second
	// offlineWriteInterval spaces the writes that an offline device still gets.
	offlineWriteInterval = time.Second

	// shortestNap is the least pause after which a device may have gone to sleep.
	shortestNap = 500 * time.Millisecond
	// A request counts as wanted for so long after it was last asked.
	wantedFor = 30 * time.Second
	// maxHistories bounds what is remembered of a device's requests.
	maxHistories = 256
)

var errIgnored = fmt.Errorf("%w: the device ignores this request", ErrNoReply)

// A liveness decides whether a device is alive, and which requests are worth
// sending to it. Nothing else does.
//
// Many devices ignore what they do not know instead of refusing it. So silence
// counts against the request, and against the device only if it is silent to what
// it used to answer, or to all that is tried.
type liveness struct {
	lastHeard time.Time
	offline   bool
	hint      string
	histories map[string]*history

	// Since the device's last frame:
	misses    int
	known     int // different requests missed that it used to answer
	strangers int // and that it has neither answered nor been seen to ignore
	tries     int // first tries while offline
	probes    int
	unsure    bool // it is offline by old news, and is being probed

	pause               time.Duration // between probes
	lastProbe, lastTurn time.Time     // of any request; of the one whose turn it was
	nextWrite           time.Time

	sleeps bool // after a pause, it has answered only a retry
}

// A history is how one request has fared.
type history struct {
	answered, ignored bool
	unsure            bool // it is ignored by old news, and is being probed
	misses            int  // in a row
	asked, tried      time.Time
	next              time.Time // when it may be sent again, if it is ignored
}

// history returns that of j. Modbus writes to one address are one request.
func (l *liveness) history(j *job) *history {
	key := j.Data
	if j.modbus.Write.Count > 0 {
		key = key[:3]
	}
	if h := l.histories[string(key)]; h != nil {
		return h
	}
	if l.histories == nil {
		l.histories = map[string]*history{}
	}
	if len(l.histories) >= maxHistories {
		var stalest string
		for k, h := range l.histories {
			if stalest == "" || h.asked.Before(l.histories[stalest].asked) {
				stalest = k
			}
		}
		delete(l.histories, stalest)
	}
	h := &history{}
	l.histories[string(key)] = h
	return h
}

// admit turns away what is not worth sending, except for a probe now and then.
func (l *liveness) admit(j *job, now time.Time) error {
	switch {
	case j.Broadcast, j.Priority == Write && !l.offline:
		return nil
	case j.Priority == Write && now.Before(l.nextWrite):
		return ErrOffline
	case j.Priority == Write:
		j.probe, l.nextWrite = true, now.Add(offlineWriteInterval)
		return nil
	}
	h := l.history(j)
	h.asked, j.afterPause = now, now.Sub(l.lastHeard) > shortestNap
	outdated := now.After(l.lastProbe.Add(l.pause + firstProbe))
	switch {
	case l.unsure: // it waits for the probe, and shares its fate
		return nil
	case l.offline && !l.takeProbe(h, now):
		return ErrOffline
	case l.offline:
		l.unsure = outdated
	case h.misses < offlineAfter, h.unsure:
		return nil
	case now.Before(h.next):
		return errIgnored
	default:
		h.unsure = now.After(h.next.Add(firstProbe))
	}
	j.probe, h.tried, h.next = true, now, now.Add(firstProbe)
	return nil
}

// takeProbe reports whether a read may go to the offline device. The wanted
// requests take turns, so that one that it ignores cannot keep it offline.
func (l *liveness) takeProbe(h *history, now time.Time) bool {
	switch {
	case h.misses == 0 && !h.ignored && !now.Before(h.next) && l.known < 2 && l.tries < firstTries:
		l.tries++
		return true
	case now.Before(l.nextProbe()):
		return false
	case l.hasTurn(h, now):
		l.lastTurn = now
	case now.Before(l.lastProbe.Add(l.pause + firstProbe)): // the other may not be asked again
		return false
	}
	l.lastProbe = now
	return true
}

func (l *liveness) hasTurn(h *history, now time.Time) bool {
	for _, other := range l.histories {
		first := other.tried.Before(h.tried)
		if other.ignored != h.ignored {
			first = h.ignored
		}
		if first && now.Sub(other.asked) < wantedFor {
			return false
		}
	}
	return true
}

func (l *liveness) nextProbe() time.Time {
	if !l.offline || l.lastTurn.IsZero() {
		return time.Time{}
	}
	return l.lastTurn.Add(l.pause)
}

// probeAfresh ends every back-off.
func (l *liveness) probeAfresh() {
	l.lastProbe, l.lastTurn, l.nextWrite = time.Time{}, time.Time{}, time.Time{}
	for _, h := range l.histories {
		h.next = time.Time{}
	}
}

// retriesProbe reports whether an unanswered probe is sent again: the first frame
// only wakes a device that sleeps. That is costly on a busy line, and for a slow device.
func (l *liveness) retriesProbe(costly bool) bool {
	return l.sleeps || l.offline && (!costly || l.probes%4 == 3)
}

// mayOversleep reports whether a device that sleeps keeps missing what it used to
// answer, as it does if it falls asleep again during each wait for its reply.
func (l *liveness) mayOversleep(j *job) bool {
	return l.sleeps && l.misses > 1 && l.history(j).answered
}

// heard records an intact frame from the device, whatever it says.
func (l *liveness) heard(now time.Time) {
	if l.misses > 0 {
		for _, h := range l.histories {
			if h.misses >= offlineAfter && !l.offline {
				h.answered = false
			}
			h.ignored = h.ignored || h.misses > 0 && !h.answered
			if l.offline { // its silence said nothing of the single request
				h.misses, h.next = 0, time.Time{}
			}
		}
	}
	*l = liveness{lastHeard: now, histories: l.histories, sleeps: l.sleeps}
}

// stopped records that a device which sends unasked has not done so in time.
func (l *liveness) stopped(hint string) { l.offline, l.hint = true, hint }

// answered records that j has its reply.
func (l *liveness) answered(j *job) {
	h := l.history(j)
	h.answered, h.ignored, h.unsure, h.misses = true, false, false, 0
	l.noteWaking(j)
}

// noteWaking is called when a frame has come to j's latest transmission.
func (l *liveness) noteWaking(j *job) { l.sleeps = l.sleeps || j.timeouts > 0 && j.afterPause }

// A miss is a request that has stayed unanswered.
type miss struct {
	sent     time.Time
	cost     time.Duration // for which a probe like it holds the line
	lineBusy bool
	hint     string
}

func (l *liveness) missed(j *job, m miss) {
	h := l.history(j)
	switch first := !h.tried.After(l.lastHeard) || h.misses == 0; {
	case l.sleeps && j.attempts == 1 && !j.probe: // that only woke it
	case first && h.answered:
		l.known++
	case first && !h.ignored:
		l.strangers++
	}
	l.misses, l.hint, l.unsure = l.misses+1, m.hint, false
	h.misses, h.tried, h.unsure = h.misses+1, m.sent, false

	// Probes take a twentieth of the line, or a twelfth if the timeout is long. Those
	// of a text module also make the others listen on while it owes the reply.
	longest := max(12*j.Device.Timeout, min(20*m.cost, longestProbe))
	if !j.Device.Protocol.Modbus() {
		longest = max(longest, longestProbe)
	}
	h.next = m.sent.Add(m.cost + min(firstProbe<<min(max(h.misses-offlineAfter, 0), 8), longest))

	wasOffline := l.offline
	l.offline = l.misses >= offlineAfter && (l.known > 0 || l.strangers >= strangersToOffline || l.lastHeard.IsZero())
	switch {
	case !l.offline:
		return
	case !wasOffline:
		l.lastProbe, l.lastTurn = m.sent, m.sent
	case j.Priority == Write:
		l.nextWrite = m.sent.Add(offlineWriteInterval)
		return
	}
	if l.probes++; !m.lineBusy {
		longest = min(longest, 2*l.pause)
	}
	l.pause = max(longest, firstProbe+m.cost)
}
