package serialbus

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"time"

	"github.com/busloom/busloom/internal/wire/modbus"
)

// A job is a request on its way through the line.
type job struct {
	Request
	ctx     context.Context
	modbus  modbus.Request // Data, parsed, for a Modbus device
	station *station
	done    func([]byte, error) // nil for a check
	result  result
	// Within a series it does not matter which transmission a reply answers. Each
	// job has its own, except in a run of equal writes.
	series *series

	queued     time.Time
	turn       uint64 // place in the round among clients
	passed     int    // times that more urgent work for its device went ahead
	readyAt    time.Time
	waited     bool // other work went ahead of it
	held       bool // it waits for replies that are owed
	probe      bool // it was let through although no reply is expected
	check      *job // the read that is to clear the way for this write
	isCheck    bool
	attempts   int
	timeouts   int
	doubted    bool // a reply to it has proved nothing
	afterPause bool // its device had not been heard for a while
	urgent     bool // nothing goes ahead of it
	finished   bool
}

type series struct{ request []byte }

type result struct {
	data []byte
	err  error
}

func newJob(ctx context.Context, r Request) (*job, error) {
	j := &job{Request: r, ctx: ctx}
	switch {
	case framings[r.Device.Protocol] == nil:
		return nil, fmt.Errorf("unknown protocol %q", r.Device.Protocol)
	case len(r.Data) == 0 || len(r.Data) > modbus.MaxPDU:
		return nil, fmt.Errorf("a request has 1 to %d bytes, not %d", modbus.MaxPDU, len(r.Data))
	case r.Device.Baud < 0, !validFormat(r.Device.Format):
		return nil, fmt.Errorf("%d %s is not a baud rate and format", r.Device.Baud, r.Device.Format)
	case r.Priority > Poll:
		return nil, fmt.Errorf("unknown priority %d", r.Priority)
	case r.Device.Timeout <= 0 && !r.Broadcast:
		return nil, errors.New("the device has no timeout")
	}
	// The request may be owed a reply long after its caller has reused the bytes.
	j.Data = bytes.Clone(r.Data)
	j.series = &series{j.Data}
	if !r.Device.Protocol.Modbus() {
		return j, nil
	}
	if r.Broadcast {
		j.Device.Address = 0
	}
	var err error
	if j.modbus, err = modbus.ParseSized(j.Data, r.RegisterBytes == 4); err != nil && !r.Device.Lenient {
		return nil, fmt.Errorf("malformed Modbus request % X: it would get %s", r.Data, err.Error())
	}
	return j, nil
}

// repeatable reports whether sending the request once more does no harm.
func (j *job) repeatable() bool {
	if j.Device.Protocol.Modbus() {
		return !j.modbus.Changes() && (j.Data[0] <= modbus.ReadInputRegisters || j.Retries > 0)
	}
	return !j.NoReply && (j.Repeatable || j.Retries > 0 && j.Priority != Write)
}

// lapsed returns why a waiting job is no longer to be sent, or nil.
func (j *job) lapsed(now time.Time, c *Config) error {
	switch {
	case j.ctx.Err() == nil && !j.expired(now) && !j.withdrawn(now, c):
		return nil
	case j.Priority == Write && j.attempts > 0: // it may have been carried out
		return ErrNoReply
	case j.ctx.Err() != nil:
		return j.ctx.Err()
	case j.Priority == Write:
		return ErrBusy
	case j.held, j.attempts == 0 && j.station.life.misses > 0:
		return ErrNoReply
	case j.attempts == 0:
		return ErrBusy
	}
	return nil // a read that has been sent gets its retries
}

func (j *job) expired(now time.Time) bool { return !j.Deadline.IsZero() && !now.Before(j.Deadline) }

// withdrawn reports whether the job's client has left and the job has had to
// wait: for other work, or for longer than a free line takes to be ready.
func (j *job) withdrawn(now time.Time, c *Config) bool {
	select {
	case <-j.Withdraw:
		return j.waited || now.Sub(j.queued) > 3*c.Silence()+settleTime
	default:
		return false
	}
}
