package serialbus

import (
	"context"
	"errors"
	"fmt"
	"log/slog"
	"runtime/debug"
	"time"
)

const (
	// reopenInterval spaces the attempts to open a port that is down.
	reopenInterval = 500 * time.Millisecond
	// idleCheck is how often an idle line looks whether its port is still there.
	idleCheck = time.Second
)

var errLineClosed = errors.New("the line has been closed")

// An owner is the state of a line's goroutine. Nothing else touches the port.
type owner struct {
	*Line
	options Options
	active  Config // the config in force; Line.config is the one asked for
	wire    *wire  // nil while the port is closed
	lore    lore
	windows windows
	current *job // on the wire

	transaction uint16
	deafReopen  time.Time // when the port was last reopened for hearing nothing
}

func (o *owner) run(ctx context.Context) {
	defer close(o.stopped)
	for ctx.Err() == nil {
		if err := o.step(ctx); err != nil && ctx.Err() == nil {
			o.markDown(err)
			o.pause(ctx, reopenInterval, nil)
		}
	}
	o.closePort()
	o.failAll(errLineClosed)
}

// step opens the port, serves one job or waits for one. An error means that the
// port is down.
func (o *owner) step(ctx context.Context) (err error) {
	defer func() {
		if p := recover(); p != nil {
			o.log().Error("panic in a line; reopening its port", "panic", p, "stack", string(debug.Stack()))
			err = fmt.Errorf("internal error: %v", p)
			if o.current != nil {
				o.finish(o.current, result{err: portDown(err)})
			}
		}
	}()
	o.adoptConfig()
	if o.wire == nil {
		return o.open()
	}
	j, wait := o.next()
	if j != nil {
		err = o.serve(ctx, j)
	} else if woken := o.pause(ctx, wait, o.wake); !woken {
		_, err = o.wire.drain(0)
	}
	if err != nil && o.wire.proven() {
		// Servers hang up on idle links, and adapters are replugged unnoticed:
		// waiting requests fail only if the port cannot be had again.
		o.log().Warn("port lost; reopening", "port", o.active.Port, "cause", err)
		o.closePort()
		return nil
	}
	return err
}

func (o *owner) adoptConfig() {
	previous := o.active
	o.locked(func() {
		if o.active = o.config; o.active != previous {
			o.status.Hint = ""
		}
	})
	if !o.active.samePort(&previous) {
		o.closePort()
	}
}

// next returns the job to send, or else how long to wait for one to be ready.
func (o *owner) next() (*job, time.Duration) {
	o.mu.Lock()
	defer o.mu.Unlock()
	now, wait := time.Now(), idleCheck
	o.dropLapsed(now)
	j := o.queue.peek(func(j *job) bool {
		held := later(o.windows.closes(j), j.station.readyAt(j)).Sub(now)
		if held > 0 {
			wait, j.waited = min(wait, held), true
		}
		return held <= 0
	})
	return j, wait
}

// pause waits for d, and reports whether something else ended the wait.
func (o *owner) pause(ctx context.Context, d time.Duration, wake <-chan struct{}) bool {
	timer := time.NewTimer(d)
	defer timer.Stop()
	select {
	case <-timer.C:
		return false
	case <-wake:
	case <-ctx.Done():
	}
	return true
}

func (o *owner) open() error {
	if err := o.active.Validate(); err != nil {
		return err
	}
	port, err := o.options.Open(o.active)
	if err != nil {
		return err
	}
	o.wire = newWire(port, &o.active, &o.lore, o.observe)
	var announce bool
	o.locked(func() {
		wasDown := o.status.Err != nil
		announce = wasDown || o.status.Opens == 0
		o.status.Open, o.status.Err = true, nil
		o.status.Opens++
		if wasDown { // whoever fell silent with the port may be back with it
			o.probeAfresh()
		}
	})
	if announce {
		o.log().Info("port open", "port", o.active.Port)
	}
	return nil
}

func (o *owner) closePort() {
	if w := o.wire; w != nil {
		o.wire = nil
		if err := w.port.Close(); err != nil {
			o.log().Debug("closing the port", "cause", err)
		}
	}
}

func (o *owner) markDown(cause error) {
	o.closePort()
	if previous := o.Status().Err; previous == nil || previous.Error() != cause.Error() {
		o.log().Error("port not open; retrying", "port", o.active.Port, "cause", cause)
	}
	o.failAll(cause)
}

// failAll fails the waiting requests, and new ones until the port is open again.
func (o *owner) failAll(cause error) {
	o.locked(func() {
		o.status.Open, o.status.Err = false, cause
		o.queue.drop(func(*job) error { return portDown(cause) })
	})
}

func (o *owner) log() *slog.Logger { return o.options.Logger.With("bus", o.active.Name) }
