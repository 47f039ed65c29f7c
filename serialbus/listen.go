package serialbus

import (
	"slices"
	"time"

	"github.com/busloom/busloom/internal/wire/modbus"
)

const (
	// settleTime of silence ends a frame whose length is unknown. It is longer
	// than the pauses in which USB adapters deliver one frame's pieces.
	settleTime = 60 * time.Millisecond
	// lateCheck is how often an idle line looks for the replies that are owed.
	lateCheck = 20 * time.Millisecond
)

// A match is a transmission that a frame may answer, and what it would say to it.
type match struct {
	*transmission
	from *station
	verdict
}

// listen waits until input comes or the time is up, and sorts what has come. All
// input goes through here, during an exchange and between two.
func (o *owner) listen(until time.Time) (heard bool, err error) {
	w := o.wire
	settleAt := w.lastByte.Add(settleTime + o.active.Silence())
	if len(w.in) > 0 && !w.settled && settleAt.Before(until) {
		until = settleAt
	}
	if heard, err = w.read(until); err != nil {
		return false, err
	}
	// A datagram is whole, and never joins the next.
	w.settled = w.datagrams || !heard && !time.Now().Before(settleAt)
	o.sift()
	if w.datagrams {
		o.skip(verdict{kind: Noise, n: len(w.in)})
	}
	if o.awaiting() == nil {
		o.flushSkipped()
	}
	return heard, nil
}

// sift takes whole frames and noise off the input, until the rest needs more bytes.
func (o *owner) sift() {
	for w := o.wire; len(w.in) > 0; {
		v, matches := o.classify()
		switch v.kind {
		case incomplete, unsettled:
			return
		case Reply, Refusal:
			o.flushSkipped()
			f := heardFrame{bytes: slices.Clone(w.in[:v.n]), start: w.arrived[0], matches: matches}
			w.take(v)
			w.pads = len(w.in) > 0 && w.in[0] == 0
			o.attribute(f)
		default:
			o.skip(v)
		}
	}
}

// classify says what the input starts with, in the light of every reply that is owed.
func (o *owner) classify() (v verdict, matches []match) {
	w, x := o.wire, o.awaiting()
	if o.last != nil {
		if v, isEcho := o.last.judgeEcho(w); isEcho {
			return v, nil
		}
	}
	v = verdict{kind: Noise, n: len(w.in)}
	var present verdict
	var mayGrow, rtuOwed bool
	for _, s := range o.debtors {
		for _, t := range s.owed {
			says := w.judge(t)
			rtuOwed = rtuOwed || t.framing == rtu{}
			if x != nil && t == x.transmission {
				present = says
			}
			switch says.kind {
			case Reply, Refusal:
				matches = append(matches, match{t, s, says})
			case incomplete:
				mayGrow = true
			case unsettled:
				says = oneNoise
			}
			if says.own {
				says.from = s
			}
			if says.outweighs(v) {
				v = says
			}
		}
	}
	switch {
	case mayGrow && !w.settled:
		return needSilence, nil
	case v.kind == Doubtful:
		return v, nil
	case len(matches) > 0 && rtuOwed && matches[0].terse() && w.skipped.isNoisy():
		return oneNoise, nil // any two bytes can be the data of a broken RTU reply
	case len(matches) > 0:
		// Templates may disagree on where the frame ends. No tail of it may be left.
		v = matches[len(matches)-1].verdict
		for _, m := range matches {
			v.n = max(v.n, m.n)
		}
		return v, matches
	case present.kind == incomplete, present.kind == unsettled:
		return present, nil
	case v.kind == Noise && mayGrow:
		return oneNoise, nil
	case v.kind == present.kind && v.from == nil:
		v.hint = present.hint
	}
	return v, nil
}

// outweighs reports whether v says more than other about bytes that are no reply.
func (v verdict) outweighs(other verdict) bool {
	weight := func(v verdict) int {
		switch {
		case v.kind == Doubtful:
			return 4
		case v.kind == Foreign && v.own:
			return 3
		case v.kind == Foreign:
			return 2
		case v.kind == Corrupt:
			return 1
		}
		return 0
	}
	if v.kind == Noise && other.kind == Noise {
		return v.n < other.n || v.n == other.n && v.ends
	}
	return weight(v) > weight(other) || v.kind == other.kind && v.ends && v.n > other.n
}

func (m *match) terse() bool { return !m.Device.Protocol.Modbus() && len(m.data) == 1 }

// isNoisy reports whether a run of skipped bytes has more than padding.
func (v verdict) isNoisy() bool {
	return (v.kind == Noise || v.kind == Corrupt) && slices.ContainsFunc(v.data, func(b byte) bool { return !modbus.IsPadding(b) })
}

// skip gives up the bytes that v covers. Noise joins the noise or the broken
// frame before it, so that a trace shows runs and not single bytes.
func (o *owner) skip(v verdict) {
	w := o.wire
	if v.n == 0 {
		return
	}
	if v.kind != Noise || w.skipped.kind != Noise && w.skipped.kind != Corrupt {
		o.flushSkipped()
		w.skipped = verdict{kind: v.kind, hint: v.hint, from: v.from}
	}
	w.skipped.data = append(w.skipped.data, w.in[:v.n]...)
	w.take(v)
	if v.kind == Echo || v.kind == Foreign || v.ends || len(w.skipped.data) >= maxFrame {
		o.flushSkipped()
	}
}

func (o *owner) flushSkipped() {
	v := o.wire.skipped
	o.wire.skipped = verdict{}
	if v.kind == Foreign && v.from != nil {
		o.update(v.from, func() { v.from.life.heard(time.Now()) })
	}
	switch x := o.awaiting(); {
	case len(v.data) == 0:
	case x != nil:
		x.note(v)
		charged := x.station
		if v.kind == Foreign && v.from != nil {
			charged = v.from
		}
		o.report(x.transmission, charged, v, v.data)
	case string(v.data) != "\r": // our own lone CR, echoed, is no noise
		o.wire.pads = o.wire.pads || string(v.data) == "\x00"
		o.observe(Frame{Kind: v.kind, Bytes: v.data, Hint: v.hint}, v.from)
	}
}

// awaitSilence listens until there has been no input for the length of silence,
// and no owed reply is half-way in. It waits in the port's read, which wakes more
// exactly than a timer.
func (o *owner) awaitSilence(silence, patience time.Duration) (silent bool, err error) {
	w := o.wire
	giveUp := later(time.Now(), w.busyUntil).Add(silence + patience)
	for time.Now().Before(giveUp) {
		until := w.busyUntil.Add(silence)
		if len(w.in) > 0 {
			until = giveUp
		}
		heard, err := o.listen(until)
		if err != nil {
			return false, err
		}
		if w.settled {
			o.discardInput()
		}
		if !heard && len(w.in) == 0 && time.Since(w.busyUntil) >= silence {
			return true, nil
		}
	}
	// The process may have been stalled rather than the line jammed.
	heard, err := o.listen(time.Now().Add(silence))
	o.discardInput()
	return !heard && err == nil, err
}

// discardInput gives up a frame that has not been completed.
func (o *owner) discardInput() {
	o.skip(verdict{kind: Noise, n: len(o.wire.in)})
	o.flushSkipped()
}
