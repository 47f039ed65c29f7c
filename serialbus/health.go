package serialbus

import "time"

const (
	// offlineAfter unanswered requests in a row, a device is offline.
	offlineAfter = 3
	// firstProbe starts the back-off between probes on a line with time to spare.
	firstProbe = time.Second
	// offlineWriteInterval spaces the writes that an offline device still gets.
	offlineWriteInterval = time.Second
	// maxReservation bounds the wait for the rest of an unfinished write.
	maxReservation = 5 * time.Second
)

// Health tells how a device is doing. The counters run from the line's start.
type Health struct {
	LastReply    time.Time     // zero before first contact
	ResponseTime time.Duration // of the last reply, from the start of the request to the end of the reply
	Misses       int           // unanswered requests in a row
	Offline      bool
	NextProbe    time.Time // if offline, when a read will be let through again
	Hint         string    // a likely cause of the present trouble, and its cure

	Requests uint64 // transmissions, retries included
	Timeouts uint64 // transmissions without a valid reply
	Refusals uint64 // Modbus exceptions and text refusals
	Corrupt  uint64 // frames with a wrong checksum
	Foreign  uint64 // intact frames that were not the reply
}

// A station is what the line remembers of one device.
type station struct {
	Health
	restUntil     time.Time // Device.MinInterval
	reservedUntil time.Time // Request.Unfinished
	nextWrite     time.Time
	probePause    time.Duration
}

type stationKey struct {
	framing framing
	address uint8
}

func (d *Device) key() stationKey { return stationKey{framings[d.Protocol], d.Address} }

// admit turns away the requests to an offline device, except for one probe at
// a time and one write a second.
func (s *station) admit(j *job, now time.Time) error {
	if !s.Offline || j.Broadcast {
		return nil
	}
	next, pause := &s.NextProbe, s.probePause
	if j.Priority == Write {
		next, pause = &s.nextWrite, offlineWriteInterval
	}
	if now.Before(*next) {
		return ErrOffline
	}
	*next = now.Add(pause)
	j.probe = true
	return nil
}

// readyAt is the time from which the device may be sent j.
func (s *station) readyAt(j *job) time.Time {
	if j.Priority == Write {
		return s.restUntil
	}
	return later(s.restUntil, s.reservedUntil)
}

// answered records a sign of life.
func (s *station) answered(now time.Time, took time.Duration) {
	s.LastReply, s.ResponseTime = now, took
	s.Misses, s.Offline, s.Hint, s.probePause = 0, false, "", 0
}

// missed records a request that stayed unanswered after holding the line for cost.
func (s *station) missed(j *job, sent time.Time, cost time.Duration, lineBusy bool) {
	s.Misses++
	if s.Misses < offlineAfter {
		return
	}
	s.Offline = true

	// Probes take a twentieth of a busy line. A text probe also keeps other text
	// requests out for its late-reply window; a thirtieth is as close to making
	// up for that as a return within ten seconds, at the default timeout, allows.
	longest := 20 * cost
	if !j.Device.Protocol.Modbus() {
		longest = 30 * cost
	}
	if !lineBusy {
		longest = min(longest, 2*s.probePause)
	}
	s.probePause = max(longest, firstProbe+cost)
	s.NextProbe = sent.Add(s.probePause)
}

func (s *station) count(k Kind) {
	switch k {
	case Sent:
		s.Requests++
	case Timeout:
		s.Timeouts++
	case Refusal:
		s.Refusals++
	case Corrupt:
		s.Corrupt++
	case Foreign:
		s.Foreign++
	}
}
