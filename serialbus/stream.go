package serialbus

import (
	"cmp"
	"fmt"
	"slices"
	"time"
)

// A Stream is a text device that sends unasked. It is alone on its line.
type Stream struct {
	Device Device
	// Accept and Frames are as in a Request.
	Accept func(frame []byte) bool
	Frames Frames
	// Within is how long the device may be silent before it is offline.
	Within time.Duration
	// Heard is called on the line's goroutine with each frame that Accept takes, and
	// the time of its first byte. It reports whether the caller now has all that it
	// wants. If that stays false for Within, Health.Hint tells what does not fit.
	Heard func(frame []byte, at time.Time) (complete bool)
}

// Listen makes the line hear a stream, in place of any earlier one. Nil ends that.
func (l *Line) Listen(s *Stream) {
	l.locked(func() { l.stream = s })
	l.signal()
}

// A hearing is the state of a line that listens to a stream.
type hearing struct {
	*Stream
	reader   *transmission // never sent; the framing judges the input by it
	station  *station
	since    time.Time
	complete time.Time // when Heard last said so
	closest  int       // how much of a frame has fitted since, at best
}

// adoptStream takes up a change of Line.stream, and reports whether there is a stream.
func (o *owner) adoptStream() bool {
	o.mu.Lock()
	defer o.mu.Unlock()
	switch s, former := o.stream, o.hearing; {
	case s == nil:
		o.hearing = nil
	case former == nil || former.Stream != s:
		j := &job{Request: Request{Device: s.Device, Accept: s.Accept, Frames: s.Frames}}
		h := &hearing{
			Stream: s, reader: &transmission{job: j, framing: framings[s.Device.Protocol]},
			station: o.station(s.Device.Place()), since: time.Now(), complete: time.Now(), closest: -1,
		}
		if former != nil && former.station == h.station { // a reload does not put off the verdict on its silence
			h.since = former.since
		}
		o.hearing, h.station.device, h.station.misfit = h, s.Device, ""
		// What an idle port has gathered is of unknown age.
		o.mustReopen = o.mustReopen || former == nil && time.Since(o.wire.opened) > settleTime
	}
	return o.hearing != nil
}

// overhear listens to the stream for a moment. An error is the port's.
func (o *owner) overhear() error {
	h, w := o.hearing, o.wire
	if o.mustReopen {
		return nil
	}
	var life liveness
	o.locked(func() { life = h.station.life })
	until, due := time.Now().Add(settleTime+o.active.Silence()), later(h.since, life.lastHeard).Add(h.Within)
	if !life.offline {
		until = earlier(until, due)
	}
	heard, err := w.read(until)
	if err != nil {
		return err
	}
	quiet := time.Since(later(w.lastByte, w.opened))
	w.settled = !heard && quiet >= settleTime
	for len(w.in) > 0 {
		v := w.judge(h.reader)
		if v.kind == incomplete || v.kind == unsettled {
			break
		}
		o.hear(v)
	}
	switch {
	case heard:
	case quiet >= h.longestPause(): // what comes now must not be joined to a line that broke off
		o.hear(verdict{kind: Noise, n: len(w.in)})
		o.flushSkipped()
		w.start.restart(true)
	case w.settled && len(w.in) == 0 && w.start.doubt == joined:
		w.start.doubt = paused
	}
	if !time.Now().Before(due) {
		o.checkSilence()
	}
	return nil
}

// longestPause is the silence after which a line has broken off. Two pieces of bare
// numbers would read as one, so they get no more time than an adapter needs.
func (h *hearing) longestPause() time.Duration {
	if h.Frames != nil {
		if start, checked := h.Frames.Marked(); !start && !checked {
			return settleTime
		}
	}
	return max(h.Device.Timeout, 2*settleTime)
}

// hear takes a frame of the stream off the input, or noise.
func (o *owner) hear(v verdict) {
	h, w, s := o.hearing, o.wire, o.hearing.station
	if v.kind == Noise {
		o.skip(v)
		return
	}
	o.flushSkipped()
	frame, at := slices.Clone(w.in[:v.n]), w.arrived[0]
	w.take(v)
	// The device is alone, so any line of text is its own.
	if v.kind != Corrupt && (v.kind != Foreign || isText(frame)) {
		o.update(s, func() { s.life.heard(at) })
	}
	f := Frame{Kind: v.kind, Device: h.Device, Bytes: frame}
	if v.kind == Reply || v.kind == Refusal {
		f.Reply = v.data
	}
	switch {
	case v.kind == Reply && h.Heard(v.data, at):
		h.complete, h.closest = at, -1
		o.locked(func() { s.misfit = "" })
	case v.kind != Doubtful && at.Sub(h.complete) >= h.Within:
		f.Hint = o.noteMisfit(frame, v.hint)
	}
	if v.kind == Foreign { // other sentences are no errors
		s = nil
	}
	o.observe(f, s)
}

// noteMisfit returns the hint for a frame of a stream that has long lacked one that
// fits. Of the device's sentences, the one that fits furthest tells the most.
func (o *owner) noteMisfit(frame []byte, hint string) string {
	h := o.hearing
	why, fitted := h.reader.misfit(frame)
	if fitted <= h.closest || why == "" {
		return hint
	}
	h.closest, hint = fitted, cmp.Or(hint, fmt.Sprintf("no frame fits: %s; check the profile and its options", why))
	o.locked(func() { h.station.misfit = hint })
	o.log().Warn(hint, "device", h.Device.String())
	return hint
}

// checkSilence takes the device for offline if its stream has stopped.
func (o *owner) checkSilence() {
	h, s, now := o.hearing, o.hearing.station, time.Now()
	hint := hintNoStream
	if now.Sub(o.wire.lastByte) < h.Within/2 {
		hint = hintBadStream
	}
	var fresh bool
	o.locked(func() {
		if now.Sub(later(h.since, s.life.lastHeard)) < h.Within {
			return
		}
		fresh = !s.life.offline
		if s.life.stopped(hint); hint == hintNoStream {
			s.misfit, h.closest = "", -1
		}
	})
	if fresh {
		o.log().Warn(fmt.Sprintf("no frame in %v, now offline; %s", h.Within, hint), "device", h.Device.String())
	}
}

// isText reports whether a frame looks like text, not like bytes at a wrong baud rate.
func isText(frame []byte) bool {
	var printable int
	for _, b := range frame {
		if ' ' <= b && b <= '~' || b == '\r' || b == '\n' {
			printable++
		}
	}
	return 4*printable >= 3*len(frame)
}
