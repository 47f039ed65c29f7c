package plant

import (
	"context"
	"slices"
	"time"

	"github.com/busloom/busloom/gateway/internal/ahead"
	"github.com/busloom/busloom/internal/logs"
	"github.com/busloom/busloom/mapping"
)

const (
	// clientsFirst is how long after a client's transaction the line is left free for
	// its next. So reading ahead delays a run of them once at most.
	clientsFirst = 5 * time.Millisecond
	// newsDelay lets a run of reads end before the line is planned anew.
	newsDelay = 10 * time.Millisecond
)

// A prefetch is one request that serves reads which are expected.
type prefetch struct {
	device *device
	query  mapping.Query
	task   ahead.Task
}

// An agenda is what one line is to fetch ahead.
type agenda struct {
	line    *line
	devices []*device
	fetches []prefetch
	tasks   []ahead.Task // a buffer
}

func (l *line) replan() {
	select {
	case l.news <- struct{}{}:
	default:
	}
}

// readAhead fetches what the clients of a line's devices are about to ask for.
func (p *layout) readAhead(ctx context.Context, l *line, devices []*device) {
	a := &agenda{line: l, devices: devices}
	for _, d := range devices {
		a.renew(d, time.Now())
	}
	timer := time.NewTimer(0)
	defer timer.Stop()
	for next, news := time.Now(), l.news; ; {
		select {
		case <-timer.C:
			news = l.news
			func() {
				defer logs.Contain(p.options.Log, "a poller", func() { next = time.Time{} })
				next = a.work(ctx)
			}()
			if !next.IsZero() {
				timer.Reset(time.Until(next))
			}
		case <-news:
			if news = nil; next.IsZero() || time.Until(next) > newsDelay {
				timer.Reset(newsDelay)
			}
		case <-ctx.Done():
			l.replan() // the news may have been for the next config
			return
		}
	}
}

// work makes the fetches that are due. It returns when the next will be, or zero.
func (a *agenda) work(ctx context.Context) (next time.Time) {
	for ctx.Err() == nil {
		now := time.Now()
		for _, d := range a.devices {
			if d.demands.changed.Load() {
				a.renew(d, now)
			}
		}
		a.tasks = a.tasks[:0]
		for _, f := range a.fetches {
			a.tasks = append(a.tasks, f.task)
		}
		i, start := ahead.First(a.tasks)
		switch free := a.line.freeAt(); {
		case i < 0:
			return time.Time{}
		case start.After(now):
			return start
		case free.After(now):
			return free
		}
		planned := a.fetches[i]
		a.renew(planned.device, now)
		if slices.ContainsFunc(a.fetches, func(f prefetch) bool {
			return f.device == planned.device && f.query == planned.query && (!f.task.Due.After(planned.task.Due) || !f.task.Due.After(now))
		}) {
			planned.device.prefetch(ctx, planned.query)
			a.renew(planned.device, time.Now())
		}
	}
	return time.Time{}
}

// renew replaces a device's fetches. Its client may have stopped, or have fetched for itself.
func (a *agenda) renew(d *device, now time.Time) {
	d.demands.changed.Store(false)
	at := slices.IndexFunc(a.fetches, func(f prefetch) bool { return f.device == d })
	if a.fetches = slices.DeleteFunc(a.fetches, func(f prefetch) bool { return f.device == d }); at < 0 {
		at = len(a.fetches)
	}
	a.fetches = slices.Insert(a.fetches, at, d.appendDue(nil, now)...) // in their place, which settles ties
}

// freeAt is when the clients will have left the line alone, as far as is known.
func (l *line) freeAt() time.Time {
	if l.clients.Load() > 0 {
		return time.Now().Add(4 * clientsFirst)
	}
	return l.opened.Add(time.Duration(l.lastClient.Load()) + clientsFirst)
}
