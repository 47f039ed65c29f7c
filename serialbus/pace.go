package serialbus

import (
	"fmt"
	"time"
)

const (
	// forgiveAfter replies in time, a device no longer counts as slow.
	forgiveAfter = 1000
	// suspectFor is how long a device counts as slow after a late frame that may
	// have been another's.
	suspectFor = time.Minute
)

// A pace is what is known of a device's response times. They run from the end of
// a request to the first byte of its reply.
type pace struct {
	known        bool
	usual, swing time.Duration // smoothed as TCP does its round trip, RFC 6298
	latest       time.Duration // until the station's record has taken it

	slowest      time.Duration // of those beyond Device.Timeout
	lastInTime   bool          // as far as can be told
	probation    int           // replies in time that are still needed after a late one
	suspectUntil time.Time

	// A reply to a retry may be a prompt one to that, or a late one to the first
	// transmission. The next request is given this long, to find out.
	suspected time.Duration
	// unlessLatest is the least that the last reply took if it did not answer the
	// latest transmission, which a further reply would show.
	unlessLatest time.Duration
}

// record notes a response time that is certain, or the least that it can have been.
func (p *pace) record(d *Device, response time.Duration) {
	if !p.known {
		p.known, p.usual = true, response
	}
	p.swing += ((response - p.usual).Abs() - p.swing) / 4
	p.usual += (response - p.usual) / 8
	p.suspected, p.probation = 0, max(p.probation-1, 0)
	p.latest = max(response, 1)
	if response > d.Timeout {
		p.slowest, p.probation = max(p.slowest, response), forgiveAfter
	}
}

// forgetOutlier takes back the patience that a late reply has earned, unless a timeout
// has been learnt that the last reply needed. The device still counts as slow.
func (p *pace) forgetOutlier(d *Device) {
	if p.lastInTime || !d.LearnTimeout {
		p.slowest = 0
	}
}

// slow reports whether the device has lately been seen to answer late. Only
// counting and waiting can then tell whose reply a frame is.
func (p *pace) slow(now time.Time) bool { return p.probation > 0 || now.Before(p.suspectUntil) }

// enough is a timeout that would have served for every reply so far.
func (p *pace) enough(d *Device) time.Duration {
	if p.slowest <= d.Timeout {
		return d.Timeout
	}
	const step = 10 * time.Millisecond
	return min((p.slowest * 3 / 2).Round(step), max(longestResponse, 2*d.Timeout, p.slowest))
}

// timeout is the one in force.
func (p *pace) timeout(d *Device) time.Duration {
	if !d.LearnTimeout {
		return d.Timeout
	}
	return max(d.Timeout, min(p.enough(d), longestResponse))
}

// patience is how long a reply is worth waiting for. Until then the device is
// sent nothing more: it would be deaf to it, or fall behind.
func (p *pace) patience(d *Device) time.Duration {
	wait := max(p.timeout(d), p.suspected*5/4)
	if p.probation > 0 {
		wait = max(wait, p.enough(d))
	}
	return max(d.Timeout, min(wait, longestResponse))
}

// advice tells the user of a device that is slower than its timeout.
func (p *pace) advice(d *Device) string {
	slowest := p.slowest.Round(10 * time.Millisecond)
	switch {
	case p.slowest <= d.Timeout:
		return ""
	case d.LearnTimeout && p.slowest <= p.timeout(d)+jitter:
		return fmt.Sprintf("it needs up to %v, so its timeout has grown to %v; set timeout: %[2]v to have that from the start", slowest, p.timeout(d))
	case !d.LearnTimeout && p.probation == 0:
		return ""
	}
	return fmt.Sprintf("it needs up to %v, and its timeout is %v; raise timeout to %v", slowest, p.timeout(d), p.enough(d))
}
