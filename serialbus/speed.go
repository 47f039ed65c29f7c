package serialbus

import (
	"cmp"
	"errors"
	"time"
)

// at returns the config as it is while a device is asked, which may have a baud
// rate and a format of its own.
func (c Config) at(d *Device) Config {
	c.Baud, c.Format = cmp.Or(d.Baud, c.Baud), cmp.Or(d.Format, c.Format)
	return c
}

// A switcher is a port that can change its speed while it is open.
type switcher interface {
	Switch(baud int, format string) error
}

var errMustReopen = errors.New("the port has to be opened anew")

// switchSpeed sets the port for j's device. The line is silent.
func (o *owner) switchSpeed(j *job) (switched bool, err error) {
	wanted := o.bus.at(&j.Device)
	if wanted == o.active {
		return false, nil
	}
	o.active = wanted
	p, ok := o.wire.port.Port.(switcher)
	if !ok {
		return false, errMustReopen
	}
	defer o.watch(0)()
	// Text modules have heard what the others said as noise.
	o.wire.cluttered = true
	o.wire.inspected = time.Time{} // the driver may lack this speed
	s := wanted.settings()
	return true, p.Switch(s.Baud, s.Format)
}

func validFormat(f Format) bool {
	_, err := ParseFormat(string(cmp.Or(f, "8N1")))
	return err == nil
}
