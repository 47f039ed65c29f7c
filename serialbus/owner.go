package serialbus

import (
	"context"
	"errors"
	"fmt"
	"runtime/debug"
	"slices"
	"time"

	"github.com/busloom/busloom/internal/port"
)

const (
	// reopenInterval spaces the attempts to open a port that is down.
	reopenInterval = 500 * time.Millisecond
	// idleCheck is how often an idle line looks whether its port is still there.
	idleCheck = time.Second
	// maxWarned is how many warnings are remembered. They come and go with the speed.
	maxWarned = 16
)

var errLineClosed = errors.New("the bus has been closed")

// An owner is the state of a line's goroutine. Nothing else touches the port.
type owner struct {
	*Line
	options Options
	bus     Config // the config in force; Line.config is the one asked for
	active  Config // the same at the speed of the device that was last asked
	wire    *wire  // nil while the port is closed
	habits  habits
	last    *exchange
	debtors []*station // those whose accounts hold anything
	mixedUp mixUp
	hearing *hearing // nil unless the line carries a stream
	warned  []string // the port's warnings, which have been logged

	transaction uint16
	calms       bool // some device has had to wait out a disturbance
	mustReopen  bool
	deafReopen  time.Time // when the port was last reopened for hearing nothing
}

func (o *owner) run(ctx context.Context) {
	defer close(o.stopped)
	if former := o.options.Predecessor; former != nil {
		o.options.Predecessor = nil
		o.inherit(former)
	}
	for ctx.Err() == nil {
		if err := o.step(ctx); err != nil && ctx.Err() == nil {
			o.markDown(err)
			o.pause(ctx, reopenInterval, nil)
		}
	}
	o.closePort()
	o.locked(func() { o.failAll(errLineClosed) })
}

// step opens the port, serves one job or waits for one. An error means that the
// port is down.
func (o *owner) step(ctx context.Context) (err error) {
	defer func() {
		if p := recover(); p != nil {
			o.log().Error("panic in a bus; reopening its port", "panic", p, "stack", string(debug.Stack()))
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
	if w, now := o.wire, time.Now(); now.Sub(w.inspected) >= idleCheck {
		w.inspected = now
		o.logWarnings(w.port.Port)
	}
	switch j, wait := o.next(); {
	case j != nil:
		err = o.serve(ctx, j)
	case o.adoptStream():
		err = o.overhear()
	case !o.pause(ctx, wait, o.wake):
		_, err = o.listen(time.Now())
	}
	if err == nil {
		return nil
	}
	if errors.Is(err, errMustReopen) {
		o.closePort()
		return nil
	}
	w := o.wire
	scheme, _ := o.active.remote()
	if scheme == schemeRaw && w.asked && !w.everReplied {
		err = fmt.Errorf("%w; %s", err, hintConverter)
	}
	if w.proven() {
		// Servers hang up on idle links, and adapters are replugged unnoticed:
		// waiting requests fail only if the port cannot be had again.
		if !w.hangsUp {
			o.log().Warn("port lost; reopening", "port", o.active.Port, "cause", err)
		}
		w.hangsUp = scheme != "" && (w.replies == 1 || w.hangsUp && w.replies == 0)
		o.closePort()
		return nil
	}
	return err
}

func (o *owner) adoptConfig() {
	previous := o.active
	o.locked(func() {
		if o.config != o.bus {
			o.bus, o.active, o.status.Hint = o.config, o.config, ""
		}
	})
	if !o.active.samePort(&previous) || o.mustReopen {
		o.mustReopen = false
		o.closePort()
	}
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
	stop := o.watch(port.OpenTimeout)
	p, err := o.options.Open(o.active)
	stop()
	if err != nil {
		return err
	}
	o.wire = newWire(watchedPort{p, o}, &o.active, &o.habits)
	var announce bool
	o.locked(func() {
		wasDown := o.status.Err != nil
		announce = wasDown || o.status.Opens == 0
		o.status.Open, o.status.Err = true, nil
		o.status.Opens++
		o.carryDebts(time.Now())
		if wasDown { // whoever fell silent with the port may be back with it
			o.probeAfresh()
		}
	})
	if announce {
		o.log().Info("port open", "port", o.active.Port)
	}
	return nil
}

// logWarnings logs each warning of a port when it first appears.
func (o *owner) logWarnings(port Port) {
	if p, ok := port.(interface{ Warnings() []string }); ok {
		stop := o.watch(0)
		warnings := p.Warnings()
		stop()
		for _, w := range warnings {
			if !slices.Contains(o.warned, w) {
				o.log().Warn("port needs attention", "port", o.active.Port, "problem", w)
				o.warned = append(o.warned[max(len(o.warned)-maxWarned, 0):], w)
			}
		}
	}
}

func (o *owner) closePort() {
	if w := o.wire; w != nil {
		o.wire, o.last = nil, nil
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
	o.locked(func() { o.failAll(cause) })
}

// inherit takes over what the devices still owe to a former line.
func (o *owner) inherit(former *Line) {
	former.Close()
	former.mu.Lock()
	defer former.mu.Unlock()
	o.locked(func() {
		for place, old := range former.stations {
			s := o.station(place)
			s.life.sleeps = old.life.sleeps
			if s.device, s.pace = old.device, old.pace; len(old.owed) > 0 && !former.status.Stuck {
				s.account = old.account
				o.debtors, old.account = append(o.debtors, s), account{}
			}
		}
	})
}
