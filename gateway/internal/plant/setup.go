package plant

import (
	"errors"
	"fmt"
	"sync"
	"time"

	"github.com/busloom/busloom/internal/config"
	"github.com/busloom/busloom/serialbus"
)

// retrySetup spaces the attempts of a setup that the device refuses.
const retrySetup = time.Second

var errSetup = errors.New("the device has refused its setup")

// A setup is how far a module is from having been given its device's setup.
type setup struct {
	running chan struct{} // holds a token while it is written

	mu      sync.Mutex
	done    string // the SetupID in force; empty since the module was lost
	refused time.Time
}

func (s *setup) set(id string, refused time.Time) {
	s.mu.Lock()
	defer s.mu.Unlock()
	s.done, s.refused = id, refused
}

// needsSetup reports whether the device's setup has to be written, and whether it
// has just been refused.
func (d *device) needsSetup() (needed, refused bool) {
	if d.config.Setup == nil {
		return false, false
	}
	d.setup.mu.Lock()
	defer d.setup.mu.Unlock()
	return d.setup.done != d.config.SetupID, time.Since(d.setup.refused) < retrySetup
}

// do sends a request on a caller's terms, once the device has its setup.
func (d *device) do(c *caller, r serialbus.Request) ([]byte, error) {
	if needed, _ := d.needsSetup(); !needed || c.settingUp || r.Broadcast {
		return d.transact(c, r)
	}
	// A read is the cheaper probe, but its value is from before the setup.
	if c.priority != serialbus.Write && d.offline() {
		probe := r
		probe.OnSend = nil
		if _, err := d.transact(c, probe); isSilence(err) {
			return nil, err
		}
	}
	if err := d.runSetup(c); err != nil {
		return nil, err
	}
	return d.transact(c, r)
}

func (d *device) runSetup(c *caller) error {
	if err := c.await(d.setup.running); err != nil {
		return err
	}
	defer func() { <-d.setup.running }()
	switch needed, refused := d.needsSetup(); {
	case !needed:
		return nil
	case refused:
		return errSetup
	}
	// The client may be one that only reads, and its leaving takes nothing back.
	writer := &caller{presence: c.presence.Steady(), turn: c.turn, client: c.client, priority: serialbus.Write, deadline: c.deadline, settingUp: true}
	defer func() { c.deadline = writer.deadline }()
	for _, step := range d.config.Setup {
		err := d.assign(writer, "setup", step)
		switch {
		case err == nil:
			continue
		case isSilence(err), isImpatience(err):
			return err
		}
		d.setup.set("", time.Now())
		d.options.Log.Warn("the device has refused its setup, so its values give exception 04", "device", d.config.Name, "point", step.Point, "cause", err)
		return fmt.Errorf("%w: %s: %s", errSetup, step.Point, err.Error())
	}
	d.setup.set(d.config.SetupID, time.Time{})
	d.replan()
	return nil
}

// assign makes one of the device's own writes.
func (d *device) assign(c *caller, who string, a config.Assignment) error {
	writes, err := a.Plan()
	if err == nil {
		err = d.write(c, writes)
	}
	if d.logsWrites {
		logWrite(d.options.WriteLog, who, d.config.Name+"."+a.Point, spell(a.Values), c.outcome(err))
	}
	return err
}
