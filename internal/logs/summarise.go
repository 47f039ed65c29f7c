// Package logs decides what reaches the log: not a fault's every repetition, and
// always what the user has asked for. It also keeps a blocked log from holding up
// anything else, and a log file from growing without end.
package logs

import (
	"context"
	"log/slog"
	"sync"
	"time"
)

// Of like records, burst pass in each window.
const (
	burst  = 5
	window = 10 * time.Minute
)

// A Summariser is a [slog.Handler] that passes on the first few of like records,
// and then only the last of each ten minutes, with a count. Records are alike if
// their message, bus and device are.
type Summariser struct {
	next    slog.Handler
	subject string
	*tallies
}

type tallies struct {
	mu   sync.Mutex
	open map[string]*tally
}

type tally struct {
	count int
	timer *time.Timer
	last  slog.Record
	next  slog.Handler
}

// Summarise returns a Summariser in front of next.
func Summarise(next slog.Handler) *Summariser {
	return &Summariser{next: next, tallies: &tallies{open: map[string]*tally{}}}
}

// Enabled implements [slog.Handler].
func (s *Summariser) Enabled(ctx context.Context, level slog.Level) bool {
	return s.next.Enabled(ctx, level)
}

// WithAttrs implements [slog.Handler].
func (s *Summariser) WithAttrs(attrs []slog.Attr) slog.Handler {
	subject := s.subject
	for _, a := range attrs {
		subject += subjectOf(a)
	}
	return &Summariser{s.next.WithAttrs(attrs), subject, s.tallies}
}

// WithGroup implements [slog.Handler].
func (s *Summariser) WithGroup(name string) slog.Handler {
	return &Summariser{s.next.WithGroup(name), s.subject, s.tallies}
}

func subjectOf(a slog.Attr) string {
	if a.Key == "bus" || a.Key == "device" {
		return "\x00" + a.Value.String()
	}
	return ""
}

// Handle implements [slog.Handler].
func (s *Summariser) Handle(ctx context.Context, r slog.Record) error {
	key := r.Message + s.subject
	for a := range r.Attrs {
		key += subjectOf(a)
	}
	s.mu.Lock()
	t := s.open[key]
	if t == nil {
		t = &tally{timer: time.AfterFunc(window, func() { s.end(key) })}
		s.open[key] = t
	}
	t.count++
	t.last, t.next = r.Clone(), s.next
	pass := t.count <= burst
	s.mu.Unlock()

	if !pass {
		return nil
	}
	return s.next.Handle(ctx, r)
}

// Flush ends every window now.
func (s *Summariser) Flush() {
	s.mu.Lock()
	open := s.open
	s.open = map[string]*tally{}
	s.mu.Unlock()
	for _, t := range open {
		t.report()
	}
}

func (ts *tallies) end(key string) {
	ts.mu.Lock()
	t := ts.open[key]
	delete(ts.open, key)
	ts.mu.Unlock()
	if t != nil {
		t.report()
	}
}

func (t *tally) report() {
	t.timer.Stop()
	if t.count > burst {
		t.last.AddAttrs(slog.Int("repeated", t.count-burst))
		_ = t.next.Handle(context.Background(), t.last) // there is nobody to tell
	}
}
