package serialbus

import (
	"errors"
	"log/slog"
	"time"

	"github.com/busloom/busloom/internal/port"
)

// stuckAfter this long past the time that a call of the port may take, a line
// counts as stuck.
const stuckAfter = 10 * time.Second

var errStuck = errors.New("the port's driver does not respond; replug the adapter, or restart the gateway")

// A watchedPort has its line notice a call that does not return. No goroutine can
// be freed from such a call, but its clients and the operator can be told.
type watchedPort struct {
	Port
	owner *owner
}

func (p watchedPort) Read(b []byte, timeout time.Duration) (int, error) {
	defer p.owner.watch(timeout)()
	return p.Port.Read(b, timeout)
}

func (p watchedPort) Write(b []byte) error {
	defer p.owner.watch(port.WriteTimeout)()
	return p.Port.Write(b)
}

func (p watchedPort) Close() error {
	defer p.owner.watch(port.WriteTimeout)()
	return p.Port.Close()
}

// watch starts the clock for a call that may take so long, and returns its stop.
func (o *owner) watch(limit time.Duration) (stop func()) {
	o.locked(func() { o.returnBy = time.Now().Add(limit + stuckAfter) })
	return o.unwatch
}

func (o *owner) unwatch() {
	var was bool
	o.locked(func() {
		if o.returnBy, was = (time.Time{}), o.status.Stuck; was {
			o.status.Stuck, o.status.Open, o.status.Err = false, o.wire != nil, nil
			o.stuck = make(chan struct{})
		}
	})
	if was {
		o.log().Info("the port responds again")
	}
}

// guard marks the line as stuck whenever a call is overdue, until the line has stopped.
// It is not told of each call, since setting a timer may wake another thread. A call
// that begins after one look is not overdue before the next.
func (l *Line) guard(log *slog.Logger) {
	timer := time.NewTimer(stuckAfter)
	defer timer.Stop()
	for {
		select {
		case <-timer.C:
			timer.Reset(l.inspect(log))
		case <-l.stopped:
			return
		}
	}
}

// inspect marks the line as stuck if it is, and returns when to look again.
func (l *Line) inspect(log *slog.Logger) (wait time.Duration) {
	var config Config
	var stuck bool
	l.locked(func() {
		if wait = stuckAfter; l.returnBy.IsZero() || l.status.Stuck {
			return
		}
		if left := time.Until(l.returnBy); left > 0 {
			wait = min(wait, left)
			return
		}
		config, stuck, l.status.Stuck = l.config, true, true
		close(l.stuck)
		l.failAll(errStuck)
		if l.current != nil {
			l.end(l.current, result{err: portDown(errStuck)})
		}
	})
	if stuck {
		log.Error("the bus is stuck in its port", "bus", config.Name, "port", config.Port, "cause", errStuck)
	}
	return wait
}
