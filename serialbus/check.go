package serialbus

import (
	"bytes"
	"fmt"
	"time"

	"github.com/busloom/busloom/internal/wire/modbus"
)

// A check is a read of the line's own, whose reply cannot be mixed up with an owed
// one. A device answers in order, so that reply proves that no other is coming.

// addChecks puts a check ahead of each job that would otherwise have to wait for the
// time of an owed reply to run out. The caller holds the lock.
func (o *owner) addChecks(now time.Time) {
	var checks []*job
	for _, j := range o.queue.jobs {
		if j.check != nil || j.isCheck || j.station.clearFor(j).IsZero() {
			continue
		}
		var check *job
		switch s := j.station; {
		case !j.repeatable():
			check = j.readBack()
			j.check = check
		case s.wantsCheck(now) && !j.Search:
			check, s.lockstep.checked = j.unlikeRead(), true
		}
		if check != nil {
			checks = append(checks, check)
		}
	}
	for _, check := range checks {
		o.queue.putBack(check)
	}
}

// wantsCheck reports whether the device answers in time, but too unsteadily for a
// lockstep. Other devices are spared a request that no client has made.
func (s *station) wantsCheck(now time.Time) bool {
	unsteady := s.lockstep.stumbled || s.pace.swing > jitter/2
	return unsteady && !s.lockstep.checked && s.life.misses == 0 && !s.pace.slow(now)
}

// newCheck returns a well-formed read as a job on j's terms.
func (j *job) newCheck(r Request) *job {
	r.Device, r.Client, r.Deadline, r.Repeatable = j.Device, j.Client, j.Deadline, true
	check, _ := newJob(j.ctx, r)
	check.station, check.queued, check.probe, check.isCheck = j.station, j.queued, j.probe, true
	return check
}

// readBack returns the check for a write: the read of what it writes, or one that its
// module has answered. It is nil if there is none.
func (j *job) readBack() *job {
	if span := j.modbus.Write; span.Count > 0 {
		function := byte(modbus.ReadHoldingRegisters)
		if f := j.modbus.Function(); f == modbus.WriteSingleCoil || f == modbus.WriteMultipleCoils {
			function = modbus.ReadCoils
		}
		return j.newCheck(Request{Data: modbus.NewRequest(function, span.Start, span.Count), RegisterBytes: j.RegisterBytes})
	}
	if last := j.station.lastRead; last != nil {
		return j.newCheck(*last)
	}
	return nil
}

// unlikeRead returns the check for a read, or nil if there is none. A refusal serves
// as well as data, and the device is free to ignore it.
func (j *job) unlikeRead() *job {
	r := Request{Retries: 1, Search: true, RegisterBytes: j.RegisterBytes}
	if framings[j.Device.Protocol] == (text{}) && j.Data[0] == '#' {
		// Readings start with >, and the reply to $AA2, "read configuration", with !AA.
		head := fmt.Appendf(nil, "!%02X", j.Device.Address)
		r.Data = fmt.Appendf(nil, "$%02X2", j.Device.Address)
		r.Accept = func(reply []byte) bool { return len(reply) > len(head) && bytes.EqualFold(reply[:len(head)], head) }
		return j.newCheck(r)
	}
	for _, r.Data = range unlikePDUs(&j.modbus) {
		if check := j.newCheck(r); j.station.clearFor(check).IsZero() {
			return check
		}
	}
	return nil
}

// unlikePDUs lists reads whose replies differ from that to r, the most harmless first.
func unlikePDUs(r *modbus.Request) (pdus [][]byte) {
	if r.Read.Count == 0 {
		return nil
	}
	var twin byte
	var less int // a byte of bits, or two registers so that no float is cut
	switch r.Function() {
	case modbus.ReadCoils:
		twin, less = modbus.ReadDiscreteInputs, 8
	case modbus.ReadDiscreteInputs:
		twin, less = modbus.ReadCoils, 8
	case modbus.ReadHoldingRegisters:
		twin, less = modbus.ReadInputRegisters, 2
	case modbus.ReadInputRegisters:
		twin, less = modbus.ReadHoldingRegisters, 2
	default:
		return nil
	}
	if r.Read.Count > less {
		pdus = append(pdus, modbus.NewRequest(r.Function(), r.Read.Start, r.Read.Count-less))
	}
	return append(pdus, modbus.NewRequest(twin, r.Read.Start, r.Read.Count))
}
