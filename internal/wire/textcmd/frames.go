package textcmd

import (
	"slices"
	"strings"
)

// Frames are all that a module may send in answer to one command, or unasked.
// They tell a line where a frame ends, and what it is.
type Frames struct {
	readers []reader
	ends    []frameEnd
}

// A reader is one point's view of the frames.
type reader struct {
	name string
	*Exchange
	target Target
}

// Add makes the replies of a point's exchange known.
func (f *Frames) Add(point string, e *Exchange, target Target) {
	f.readers = append(f.readers, reader{point, e, target})
	var control, printable []frameEnd
	for _, r := range f.readers {
		for i, t := range r.Templates()[1:] {
			switch {
			case slices.Contains(control, t.end) || slices.Contains(printable, t.end):
			case strings.ContainsFunc(t.end.text, isControl):
				control = append(control, t.end)
			case i < len(r.Replies):
				printable = append(printable, t.end)
			}
		}
	}
	// A printable end could stand anywhere in an error text, so it is the last resort.
	if f.ends = control; len(control) == 0 {
		f.ends = printable
	}
}

// Next returns the length of the frame that in starts with, whether or not it
// fits a template. That is 0 while the frame has not ended, and mayFit then says
// whether it can still fit. Silent means that the line has fallen silent behind in.
func (f *Frames) Next(in []byte, silent bool) (n int, mayFit bool) {
	text := string(in)
	for _, r := range f.readers {
		for _, t := range r.Templates()[1:] {
			m := t.match(text, r.target)
			if m.expected == "" {
				n = max(n, m.at)
				// Without an end, only what comes next shows that the field has no more digits.
				m.short = t.end == frameEnd{} && m.at == len(text)
			}
			mayFit = mayFit || m.short
		}
	}
	switch {
	case n > 0 && (silent || !mayFit):
		return n, false
	case mayFit:
		return 0, true
	}
	return f.End(in, 1), false
}

// End returns the first place in in, from the given one on, where a frame ends, or 0.
func (f *Frames) End(in []byte, from int) (n int) {
	text := string(in)
	for _, e := range f.ends {
		if at := e.find(text, from); at > 0 && (n == 0 || at < n) {
			n = at
		}
	}
	return n
}

// Marked tells what keeps the tail of another line from passing for a reply: each
// reply starts with fixed text, or each has a check.
func (f *Frames) Marked() (start, checked bool) {
	start, checked = true, true
	for _, r := range f.readers {
		for _, t := range r.Replies {
			var head string
			for i := 0; i < len(t.parts) && t.parts[i].isFixed(); i++ {
				head += t.parts[i].fixed(r.target)
			}
			start = start && strings.Trim(head, " \t+-.0123456789") != ""
			checked = checked && t.has(check)
		}
	}
	return start, checked
}

// Fits reports whether any point can read the frame.
func (f *Frames) Fits(frame []byte) bool {
	return slices.ContainsFunc(f.readers, func(r reader) bool { _, ok := r.Match(frame, r.target); return ok })
}

// Refuses reports whether a frame that is no reply is a refusal.
func (f *Frames) Refuses(frame []byte) bool {
	return slices.ContainsFunc(f.readers, func(r reader) bool { return r.refuses(frame, r.target, 0) })
}

// Misfit says why a frame is no reply, how many of its characters fit, and
// whether only its check is wrong.
func (f *Frames) Misfit(frame []byte) (why string, fitted int, corrupt bool) {
	best := Misfit{Fitted: -1}
	for _, r := range f.readers {
		if _, ok := r.Match(frame, r.target); ok {
			continue
		}
		if m := r.Misfit(frame, r.target); m.Fitted > best.Fitted {
			best, why = m, "for "+r.name+", "+m.Why
		}
	}
	return why, best.Fitted, best.Corrupt
}
