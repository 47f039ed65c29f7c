package plant

import (
	"context"
	"log/slog"
	"slices"
	"sort"
	"sync"
	"sync/atomic"
	"time"

	"github.com/busloom/busloom/gateway/internal/ahead"
	"github.com/busloom/busloom/internal/logs"
)

const (
	// clientsFirst is how long after a client's transaction the line is left free for
	// its next. So reading ahead delays a run of them once at most.
	clientsFirst = 5 * time.Millisecond
	// lookAgain is the wait for a transaction of others, whose end is not known.
	lookAgain = 20 * time.Millisecond
	// newsDelay lets a run of reads end before the line is planned anew.
	newsDelay = 10 * time.Millisecond
)

// An agenda fetches what the clients of one line's devices are about to ask for.
//
// It has no goroutine, since waking one for each transaction would cost more than all
// its planning. A timer starts a run of fetches, and the end of each starts the next.
type agenda struct {
	ctx       context.Context
	log       *slog.Logger
	line      *line
	devices   []*device
	due, news *time.Timer // both call advance
	changed   atomic.Bool // the demands of some device have

	mu       sync.Mutex // never held while a fetch is started
	tasks    []task     // by when they are due
	fetching bool
}

type task = ahead.Task[prefetch]

// readAhead gives a line an agenda, which works until ctx is done.
func (l *line) readAhead(ctx context.Context, devices []*device, log *slog.Logger) {
	a := &agenda{ctx: ctx, log: log, line: l, devices: devices}
	a.mu.Lock()
	defer a.mu.Unlock()
	wake := func() { a.advance(nil) }
	a.due, a.news = time.AfterFunc(0, wake), time.AfterFunc(newsDelay, wake)
	l.agenda.Store(a)
	context.AfterFunc(ctx, func() { l.agenda.CompareAndSwap(a, nil) })
	for _, d := range devices {
		d.replan()
	}
}

// replan has the device's fetches planned anew, soon.
func (d *device) replan() {
	if !d.config.PollAuto {
		return
	}
	d.demands.changed.Store(true)
	if a := d.line.agenda.Load(); a != nil && !a.changed.Swap(true) {
		a.news.Reset(newsDelay)
	}
}

// advance starts the fetch that is due, if there is one. Last is the one that has just
// ended, or nil.
func (a *agenda) advance(last *prefetch) {
	defer logs.Contain(a.log, "a poller", func() {})
	p, due := a.claim(last)
	if !due {
		return
	}
	started := false
	defer func() {
		if !started {
			a.release(p.device)
			a.due.Reset(lookAgain)
		}
	}()
	started = p.start(a.ctx, func() {
		a.release(p.device)
		a.advance(&p)
	})
}

// claim returns the fetch to start now, or else sets the timer for the next.
func (a *agenda) claim(last *prefetch) (p prefetch, due bool) {
	a.mu.Lock()
	defer a.mu.Unlock()
	for !a.fetching && a.ctx.Err() == nil {
		now := time.Now()
		a.renewChanged(now)
		i, from, start := ahead.First(a.tasks)
		if i < 0 {
			break
		}
		if last == nil || *last == a.tasks[i].Work { // no run goes on
			from = start
		}
		if busy := a.line.freeIn(now); busy > 0 || from.After(now) {
			a.due.Reset(max(start.Sub(now), busy))
			break
		}
		// Its client may have stopped since it was planned.
		planned := a.tasks[i]
		a.renew(planned.Work.device, now)
		if slices.ContainsFunc(a.tasks, func(t task) bool { return t.Work == planned.Work && (!t.Due.After(planned.Due) || !t.Due.After(now)) }) {
			a.fetching = true
			return planned.Work, true
		}
	}
	return p, false
}

// release ends a claim for a fetch from d.
func (a *agenda) release(d *device) {
	a.mu.Lock()
	defer a.mu.Unlock()
	a.fetching = false
	a.renew(d, time.Now())
}

func (a *agenda) renewChanged(now time.Time) {
	if !a.changed.Swap(false) {
		return
	}
	for _, d := range a.devices {
		if d.demands.changed.Swap(false) {
			a.renew(d, now)
		}
	}
}

// renew replaces a device's tasks.
func (a *agenda) renew(d *device, now time.Time) {
	a.tasks = slices.DeleteFunc(a.tasks, func(t task) bool { return t.Work.device == d })
	for t := range d.tasks(now) {
		at := sort.Search(len(a.tasks), func(i int) bool { return a.tasks[i].Due.After(t.Due) })
		a.tasks = slices.Insert(a.tasks, at, t)
	}
}

// freeIn is how soon the clients will have left the line alone, as far as is known.
func (l *line) freeIn(now time.Time) time.Duration {
	if l.clients.Load() > 0 {
		return lookAgain
	}
	return time.Duration(l.lastClient.Load()) + clientsFirst - now.Sub(l.opened)
}
