package port

import (
	"context"
	"time"
)

const (
	// searchInterval is the least rest between two searches. A slow search rests
	// longer, so that searching takes at most 1% of a processor.
	searchInterval = 30 * time.Second
	// firstSearchWait lets the first result be there at once on most machines.
	firstSearchWait = 50 * time.Millisecond
)

// A watch repeats a slow search in the background while it is asked for the result.
type watch struct {
	search func(context.Context) []string

	last    searched
	running chan searched // nil between searches
	cancel  context.CancelFunc
}

type searched struct {
	found []string
	due   time.Time // of the next search
}

// latest returns what the last finished search found, and starts another if one
// is due. Only the first call waits.
func (w *watch) latest() []string {
	if w.running == nil && !time.Now().Before(w.last.due) {
		w.start()
		if w.last.due.IsZero() {
			select {
			case w.last = <-w.running:
				w.running = nil
			case <-time.After(firstSearchWait):
			}
		}
	}
	select {
	case w.last = <-w.running:
		w.running = nil
		return w.latest() // a rare caller finds the next one due already
	default:
		return w.last.found
	}
}

func (w *watch) start() {
	ctx, cancel := context.WithCancel(context.Background())
	result := make(chan searched, 1)
	w.running, w.cancel = result, cancel
	go func() {
		defer cancel()
		start := time.Now()
		found := w.search(ctx)
		result <- searched{found, time.Now().Add(max(searchInterval, 100*time.Since(start)))}
	}()
}

// stop tells a search that is under way to end.
func (w *watch) stop() {
	if w.cancel != nil {
		w.cancel()
	}
}
