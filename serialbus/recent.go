package serialbus

import (
	"cmp"
	"fmt"
	"slices"
	"time"
)

const (
	// What is recent are a device's last recentAttempts, as far as they lie within recentTime.
	recentAttempts = 100
	recentTime     = 10 * time.Minute
	// A device becomes flaky when it has recovered from failures flakyAfter times and
	// flakyRate of its attempts fail. It stays so down to half that rate.
	flakyAfter = 3
	flakyRate  = 0.04
)

const (
	hintLost    = "requests or replies get lost; check the wiring, the termination and the device's power"
	hintIgnores = "it answers some requests and never others; check the profile and the addresses that are asked for"
)

// Recent tells how a device's last attempts have fared: up to 100, of the last ten
// minutes. An attempt is a transmission, or a frame of a [Stream].
type Recent struct {
	Attempts, Failed int
	// Responses has the times that are known, oldest first, and a negative one for
	// each attempt that has brought nothing. They are measured like Device.Timeout.
	Responses []time.Duration
	LastError time.Time // of any age; zero if there was none
	LastKind  Kind      // of that: Timeout, Corrupt or Refusal

	// Trouble is "slow", "flaky" or "ignoring" for a device that answers but not as it
	// should, and else empty. Hint then has the likely cause and its cure.
	Trouble, Hint string
}

// Recent returns how a device has fared lately. It causes no traffic.
func (l *Line) Recent(d Device) Recent {
	l.mu.Lock()
	defer l.mu.Unlock()
	s := l.stations[d.Place()]
	if s == nil {
		return Recent{}
	}
	attempts := s.record.recent(time.Now())
	t := tallyOf(attempts)
	r := Recent{Attempts: t.attempts, Failed: t.failed, LastError: s.record.lastError, LastKind: s.record.lastKind}
	for _, a := range attempts {
		if a.response > 0 || a.failed {
			r.Responses = append(r.Responses, cmp.Or(a.response, -1))
		}
	}
	r.Trouble, r.Hint = s.trouble(t)
	return r
}

// A record is a device's latest attempts. It only informs: nothing that the line
// does depends on it.
type record struct {
	attempts  []attempt // oldest first
	garbled   bool      // a corrupt frame has come since the last transmission
	flaky     bool
	lastError time.Time
	lastKind  Kind
	// The causes that the last timeout and the last corrupt reply have suggested.
	silentHint, corruptHint string
}

type attempt struct {
	ended                    int64         // in ns of Unix time, which takes a third of a time.Time
	response                 time.Duration // 0 if unknown
	failed, corrupt, ignored bool
	late                     bool // a late reply has come behind it
}

func (r *record) recent(now time.Time) []attempt {
	first := slices.IndexFunc(r.attempts, func(a attempt) bool { return a.ended > now.Add(-recentTime).UnixNano() })
	if first < 0 {
		return nil
	}
	return r.attempts[first:]
}

// count books a frame to the device, so that each failed attempt is one error. It
// returns the hint if the device has now become flaky. The caller holds the lock.
func (s *station) count(f *Frame) (nowFlaky string) {
	r, kind := &s.record, f.Kind
	switch {
	case kind == Sent:
		r.garbled = false
	case kind == Corrupt && f.Request != nil: // the reply may still come
		r.garbled = true
		return ""
	case kind == Timeout && r.garbled:
		kind, r.garbled = Corrupt, false
	}
	s.counts.add(kind)

	a := attempt{response: s.pace.latest}
	s.pace.latest = 0
	switch kind {
	case Reply, Refusal, Doubtful:
	case Corrupt:
		a.failed, a.corrupt, r.corruptHint = true, true, cmp.Or(f.Hint, hintCorrupt)
	case Timeout:
		h := s.life.histories[string(f.Request)]
		a.failed, a.ignored, r.silentHint = true, h != nil && h.ignored && h.misses > 1, f.Hint
	case Late:
		if n := len(r.attempts); n > 0 {
			last := &r.attempts[n-1]
			last.late, last.response = true, cmp.Or(last.response, a.response)
		}
		return ""
	default:
		return ""
	}
	now := time.Now()
	if a.ended = now.UnixNano(); a.failed || kind == Refusal {
		r.lastError, r.lastKind = now, kind
	}
	if len(r.attempts) == recentAttempts {
		r.attempts = slices.Delete(r.attempts, 0, 1)
	}
	r.attempts = append(r.attempts, a)

	if a.failed || now.Sub(r.lastError) > recentTime && !r.flaky {
		return ""
	}
	trouble, hint := s.trouble(tallyOf(r.recent(now)))
	was := r.flaky
	if r.flaky = trouble == "flaky"; r.flaky && !was {
		return hint
	}
	return ""
}

// A tally sums up attempts.
type tally struct {
	attempts, failed, corrupt int
	recoveries                int  // an outage is one, however long it is
	sinceLate                 int  // the recoveries that no late reply has followed
	ignoring                  bool // the last failure was of a request that is never answered
}

func tallyOf(attempts []attempt) tally {
	t := tally{attempts: len(attempts)}
	for i, a := range attempts {
		switch {
		case a.corrupt:
			t.failed, t.corrupt, t.ignoring = t.failed+1, t.corrupt+1, false
		case a.failed:
			t.failed, t.ignoring = t.failed+1, a.ignored
		case i > 0 && attempts[i-1].failed:
			t.recoveries, t.sinceLate = t.recoveries+1, t.sinceLate+1
		}
		if a.late {
			t.sinceLate = 0
		}
	}
	return t
}

// trouble says what is wrong with a device that answers. The caller holds the lock.
func (s *station) trouble(t tally) (trouble, hint string) {
	r, advice := &s.record, s.pace.advice(&s.device)
	recoveries, rate := flakyAfter, flakyRate
	if r.flaky {
		recoveries, rate = recoveries-1, rate/2
	}
	switch {
	case s.life.offline:
		return "", ""
	case advice != "" && t.corrupt < flakyAfter && t.sinceLate < recoveries: // that explains its timeouts
		return "slow", advice
	case t.ignoring:
		return "ignoring", hintIgnores
	case t.recoveries < recoveries || float64(t.failed) < rate*float64(t.attempts):
		if advice != "" {
			return "slow", advice
		}
		return "", ""
	case 2*t.corrupt >= t.failed:
		hint = r.corruptHint
	case blamesSettings(r.silentHint) || r.silentHint == hintBaud:
		hint = hintLost // its settings are right, since it answers
	default:
		hint = r.silentHint
	}
	counts := fmt.Sprintf("%d of its last %d attempts failed (%d%%)", t.failed, t.attempts, 100*t.failed/t.attempts)
	if 0 < t.corrupt && t.corrupt < t.failed {
		counts += fmt.Sprintf(", %d of them with a bad checksum", t.corrupt)
	}
	return "flaky", counts + ": " + hint
}

// timeReply sets the response time that is shown. A reply that is proven to be one
// request's counts from its first transmission. Of any other only the least time is
// known, which is taken for a device that is known to be prompt. The caller holds the lock.
func (s *station) timeReply(f heardFrame, oldest *match, proven bool, now time.Time) {
	prompt, newest := s.pace.known && !s.pace.slow(now), f.newest()
	switch least := now.Sub(later(newest.start, s.since)); {
	case proven:
		s.responseTime = now.Sub(later(oldest.start, s.since))
	case prompt:
		s.responseTime = least
	default:
		s.responseTime = max(s.responseTime, least)
	}
	if prompt && s.pace.latest == 0 {
		s.pace.latest = max(f.start.Sub(later(newest.end, s.since)), 1)
	}
}
