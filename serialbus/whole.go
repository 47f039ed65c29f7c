package serialbus

import (
	"bytes"
	"slices"
	"time"

	"github.com/busloom/busloom/internal/wire/modbus"
)

// Frames know all that a text device may send in answer to one request, or unasked.
// The Text protocol has no framing of its own, so the line asks them where a frame
// ends. In ZLG and ADAM they only explain a frame that is no reply.
type Frames interface {
	// Next returns the length of the frame that in starts with, whatever it holds.
	// That is 0 while the frame has not ended, and mayFit then says whether it can
	// still become a reply. Silent means that the line has fallen silent behind in.
	Next(in []byte, silent bool) (n int, mayFit bool)
	// End returns the first place in in, from the given one on, where a frame ends, or 0.
	End(in []byte, from int) int
	// Marked tells what keeps the tail of another line from passing for a reply: each
	// reply starts with fixed text, or each has a check.
	Marked() (start, checked bool)
	// Refuses reports whether a frame that is no reply is a refusal.
	Refuses(frame []byte) bool
	// Misfit says why a frame is no reply, how many of its characters fit, and
	// whether only its check is wrong.
	Misfit(frame []byte) (why string, fitted int, corrupt bool)
}

// whole frames, those of the Text protocol, go out as they are given. What comes
// back may be a bare number, so it counts only from the start of a line: behind the
// request, or behind the end of another frame.
type whole struct{}

func (whole) encode(t *transmission) []byte { return slices.Clone(t.Data) }

func (whole) length(_ Device, n int) int { return n }

func (whole) longestPause() time.Duration { return 0 }

// judge takes in to be at the start of a line; wire.judge knows whether it is.
func (whole) judge(t *transmission, in []byte, settled bool) verdict {
	n, mayFit := 0, true
	if t.Frames != nil {
		n, mayFit = t.Frames.Next(in, settled)
	} else if settled {
		n = len(in)
	}
	v := verdict{kind: Foreign, n: n, data: bytes.Clone(in[:n]), ends: true}
	switch {
	case n > 0 && (t.Accept == nil || t.Accept(v.data)):
		v.kind = Reply
	case n > 0 && t.Frames != nil && t.Frames.Refuses(v.data):
		v.kind, v.err = Refusal, ErrRefused
	case isBlank(in[0]) && !mayFit:
		return oneNoise
	case n == 0:
		return unended(in, mayFit)
	case t.Frames != nil:
		if _, _, corrupt := t.Frames.Misfit(v.data); corrupt {
			v.kind = Corrupt
		}
	}
	return v
}

// unended is the verdict on a line whose end has not come.
func unended(in []byte, mayFit bool) verdict {
	switch {
	case len(in) >= maxFrame:
		return verdict{kind: Noise, n: len(in)}
	case mayFit:
		return needMore
	}
	return needSilence
}

// isBlank reports what may stand between two lines.
func isBlank(b byte) bool { return b == '\r' || b == '\n' || modbus.IsPadding(b) }

// maxBehind is more than the end of any frame.
const maxBehind = 32

// A lineStart tells whether the input is at the start of a line.
type lineStart struct {
	behind []byte // the last bytes given up since a request or the end of a frame
	doubt  doubt
}

// A doubt is a reason why the next line may be the tail of another.
type doubt int

const (
	noDoubt doubt = iota
	paused        // a line has broken off, and its sender may go on
	joined        // the port has been opened while its sender may be at work
)

// pass notes bytes that leave the input.
func (s *lineStart) pass(v verdict, data []byte) {
	switch {
	case v.ends:
		*s = lineStart{}
	case v.kind == Noise, v.kind == Corrupt:
		s.behind = append(s.behind, data...)
		s.behind = slices.Delete(s.behind, 0, max(len(s.behind)-maxBehind, 0))
	default:
		s.behind = nil
	}
}

// unfinished reports whether a line has begun that has not ended.
func (s *lineStart) unfinished() bool {
	return slices.ContainsFunc(s.behind, func(b byte) bool { return !isBlank(b) })
}

// restart makes the next byte the first of a line. MayGoOn says that the sender
// of an unfinished one may still send the rest.
func (s *lineStart) restart(mayGoOn bool) {
	broken := s.unfinished() || s.doubt != noDoubt
	if *s = (lineStart{}); broken && mayGoOn {
		s.doubt = paused
	}
}

// judge says what the input is to a transmission, given where in a line it starts.
func (w *wire) judge(t *transmission) verdict {
	if t.framing != (whole{}) || t.Frames == nil {
		return t.framing.judge(t, w.in, w.settled)
	}
	s := &w.start
	marked, checked := t.Frames.Marked()
	// Before a bare number, what looks like padding may be its first digit, damaged.
	if s.unfinished() || !marked && !checked && slices.ContainsFunc(s.behind, modbus.IsPadding) {
		switch n := t.Frames.End(slices.Concat(s.behind, w.in), len(s.behind)) - len(s.behind); {
		case n > 0:
			return verdict{kind: Noise, n: n, ends: true}
		case n < 0:
			return unended(w.in, false)
		}
		*s = lineStart{}
	}
	v := t.framing.judge(t, w.in, w.settled)
	if v.kind == Reply && !checked && (s.doubt == joined || s.doubt == paused && !marked) {
		return verdict{kind: Doubtful, n: v.n, ends: true}
	}
	return v
}

// textOwed reports whether a device with the Text protocol owes a reply.
func (o *owner) textOwed() bool {
	return slices.ContainsFunc(o.debtors, func(s *station) bool { return len(s.owed) > 0 && s.newest().framing == whole{} })
}
