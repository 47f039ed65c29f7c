package logs

import (
	"context"
	"fmt"
	"log/slog"
	"sync"
	"time"
)

const (
	// At most this many records wait, with this much text.
	maxRecords = 16_384
	maxBytes   = 4 << 20
	// flushTimeout is all that a blocked log may add to an exit.
	flushTimeout = 1500 * time.Millisecond
)

// A Queue is a [slog.Handler] that never waits for the one behind it. Records
// pass in order, on a goroutine that exists only while some are waiting. Those
// that find no room, or cannot be written, are dropped, and their number is
// logged in their place.
type Queue struct {
	next slog.Handler
	*backlog
}

type backlog struct {
	root slog.Handler // without attributes, for the number of dropped records

	mu      sync.Mutex
	waiting []entry
	bytes   int
	dropped int           // behind the last that waits
	written chan struct{} // closed when the goroutine ends; nil if there is none
}

type entry struct {
	handler slog.Handler
	record  slog.Record
	bytes   int
	dropped int // just before it
}

// NewQueue returns a Queue in front of next, or next itself if it is one. Only
// next's Handle may block.
func NewQueue(next slog.Handler) *Queue {
	if q, ok := next.(*Queue); ok {
		return q
	}
	return &Queue{next, &backlog{root: next}}
}

// Enabled implements [slog.Handler].
func (q *Queue) Enabled(ctx context.Context, level slog.Level) bool {
	return q.next.Enabled(ctx, level)
}

// WithAttrs implements [slog.Handler].
func (q *Queue) WithAttrs(attrs []slog.Attr) slog.Handler {
	return &Queue{q.next.WithAttrs(attrs), q.backlog}
}

// WithGroup implements [slog.Handler].
func (q *Queue) WithGroup(name string) slog.Handler {
	return &Queue{q.next.WithGroup(name), q.backlog}
}

// Handle implements [slog.Handler]. The record's values are read later, so they
// must not change.
func (q *Queue) Handle(_ context.Context, r slog.Record) error {
	bytes := len(r.Message)
	for a := range r.Attrs {
		bytes += len(a.Key) + len(a.Value.String())
	}
	q.mu.Lock()
	defer q.mu.Unlock()
	// Dropping goes on until half the room is free, or a slow log would get a
	// count after every record.
	share := 1
	if q.dropped > 0 {
		share = 2
	}
	if len(q.waiting) < maxRecords/share && q.bytes+bytes <= maxBytes/share {
		q.waiting = append(q.waiting, entry{q.next, r.Clone(), bytes, q.dropped})
		q.bytes, q.dropped = q.bytes+bytes, 0
	} else {
		q.dropped++
	}
	if q.written == nil {
		q.written = make(chan struct{})
		go q.write()
	}
	return nil
}

// Flush waits until all has been written, but for no longer than flushTimeout.
func (q *Queue) Flush() {
	q.mu.Lock()
	written := q.written
	q.mu.Unlock()
	if written != nil {
		select {
		case <-written:
		case <-time.After(flushTimeout):
		}
	}
}

func (b *backlog) write() {
	untold := 0 // dropped records whose number has not been written yet
	for {
		e, ok := b.take(untold)
		if !ok {
			return
		}
		if untold += e.dropped; untold > 0 && handle(b.root, droppedRecord(untold)) == nil {
			untold = 0
		}
		if e.handler != nil && handle(e.handler, e.record) != nil {
			untold++
		}
	}
}

// take returns the next entry, which may be a count alone. If there is none it
// ends the goroutine's turn, and keeps untold for the next.
func (b *backlog) take(untold int) (e entry, ok bool) {
	b.mu.Lock()
	defer b.mu.Unlock()
	switch {
	case len(b.waiting) > 0:
		e, b.waiting[0] = b.waiting[0], entry{}
		b.waiting, b.bytes = b.waiting[1:], b.bytes-e.bytes
	case b.dropped > 0:
		e.dropped, b.dropped = b.dropped, 0
	default:
		close(b.written)
		b.waiting, b.dropped, b.written = nil, untold, nil
		return e, false
	}
	return e, true
}

func droppedRecord(count int) slog.Record {
	r := slog.NewRecord(time.Now(), slog.LevelWarn, "log lines were dropped; check the program or terminal that takes the log", 0)
	r.AddAttrs(slog.Int("dropped", count))
	return r
}

// handle keeps a handler's panic from ending the program.
func handle(h slog.Handler, r slog.Record) (err error) {
	defer func() {
		if p := recover(); p != nil {
			err = fmt.Errorf("panic in the log: %v", p)
		}
	}()
	return h.Handle(context.Background(), r)
}
