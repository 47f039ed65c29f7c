package serialbus

import (
	"context"
	"errors"
	"fmt"
	"log/slog"
	"sync"
	"time"

	"github.com/busloom/busloom/internal/wire/modbus"
)

// A Line is a serial line, or a link to a remote one, and the goroutine that
// owns it. Its methods may be called concurrently.
type Line struct {
	wake    chan struct{}
	stop    context.CancelFunc
	stopped chan struct{}

	mu       sync.Mutex // never held during I/O, logging or a callback
	config   Config
	queue    queue
	stations map[stationKey]*station
	status   Status
}

// Status tells how a line is doing. The counters run from its start.
type Status struct {
	Open   bool
	Err    error         // why the port is not open; nil before the first attempt
	Hint   string        // a setting of the line that the traffic speaks against
	Queued int           // requests waiting
	Busy   time.Duration // spent in transactions, silences included
	Opens  uint64        // times that the port was opened
	Noise  uint64        // bytes that belonged to no frame
}

// Open starts a line. It does not fail: while the port cannot be opened,
// requests get [ErrPortDown] with the cause, and the line keeps trying.
func Open(config Config, options Options) *Line {
	ctx, stop := context.WithCancel(context.Background())
	l := &Line{
		wake:     make(chan struct{}, 1),
		stop:     stop,
		stopped:  make(chan struct{}),
		config:   config,
		stations: map[stationKey]*station{},
	}
	if options.Logger == nil {
		options.Logger = slog.New(slog.DiscardHandler)
	}
	if options.Open == nil {
		options.Open = func(c Config) (Port, error) { return openPort(ctx, c) }
	}
	o := &owner{Line: l, options: options, windows: windows{}}
	go o.run(ctx)
	return l
}

// Close lets the transaction on the wire finish, fails the waiting requests
// with [ErrPortDown] and closes the port.
func (l *Line) Close() {
	l.stop()
	<-l.stopped
}

// Reconfigure applies a config from the next transaction on. The port is opened
// anew only if a setting of the port itself has changed. Offline devices may
// be probed at once.
func (l *Line) Reconfigure(config Config) {
	l.locked(func() {
		l.config = config
		l.probeAfresh()
	})
	l.signal()
}

// probeAfresh ends the back-off of offline devices. The caller holds the lock.
func (l *Line) probeAfresh() {
	for _, s := range l.stations {
		s.NextProbe, s.nextWrite = time.Time{}, time.Time{}
	}
}

// Do sends a request when its turn has come, and returns the reply: a PDU, or a
// text reply without checksum and CR. A Modbus device's refusal is returned as
// an [Exception].
//
// A request is not sent once ctx is done, but a transaction on the wire is
// always seen to its end.
func (l *Line) Do(ctx context.Context, r Request) ([]byte, error) {
	j, err := newJob(ctx, r)
	if err != nil {
		return nil, err
	}
	l.locked(func() { err = l.enqueue(j) })
	if err != nil {
		return nil, err
	}
	l.signal()

	var expired <-chan time.Time
	if !r.Deadline.IsZero() {
		timer := time.NewTimer(time.Until(r.Deadline))
		defer timer.Stop()
		expired = timer.C
	}
	cancelled := ctx.Done()
	for {
		select {
		case res := <-j.done:
			return res.data, res.err
		case <-cancelled:
			cancelled = nil
		case <-expired:
		}
		l.locked(func() { l.dropLapsed(time.Now()) })
	}
}

func newJob(ctx context.Context, r Request) (*job, error) {
	j := &job{Request: r, ctx: ctx, done: make(chan result, 1)}
	switch {
	case framings[r.Device.Protocol] == nil:
		return nil, fmt.Errorf("unknown protocol %q", r.Device.Protocol)
	case len(r.Data) == 0 || len(r.Data) > modbus.MaxPDU:
		return nil, fmt.Errorf("a request has 1 to %d bytes, not %d", modbus.MaxPDU, len(r.Data))
	case r.Priority > Poll:
		return nil, fmt.Errorf("unknown priority %d", r.Priority)
	case r.Device.Timeout <= 0 && !r.Broadcast:
		return nil, errors.New("the device has no timeout")
	case !r.Device.Protocol.Modbus():
		return j, nil
	}
	if r.Broadcast {
		j.Device.Address = 0
	}
	var err error
	if j.modbus, err = modbus.ParseRequest(r.Data); err != nil {
		return nil, fmt.Errorf("malformed Modbus request % X: it would get %s", r.Data, err.Error())
	}
	return j, nil
}

func (l *Line) enqueue(j *job) error {
	if l.status.Err != nil {
		return portDown(l.status.Err)
	}
	if l.config.Networked() && !j.Device.Protocol.Modbus() {
		return fmt.Errorf("a Modbus TCP or UDP link cannot carry %s; a serial server is reached with tcp://", j.Device.Protocol)
	}
	now := time.Now()
	if j.queued = now; j.expired(now) {
		return ErrBusy
	}
	key := j.Device.key()
	if l.stations[key] == nil {
		l.stations[key] = &station{}
	}
	j.station = l.stations[key]
	if err := j.station.admit(j, now); err != nil {
		return err
	}
	if !l.queue.push(j) {
		return ErrBusy
	}
	return nil
}

func portDown(cause error) error { return fmt.Errorf("%w: %w", ErrPortDown, cause) }

// dropLapsed fails the waiting jobs that nobody wants sent any more.
func (l *Line) dropLapsed(now time.Time) {
	l.queue.drop(func(j *job) error {
		if j.ctx.Err() != nil {
			return j.ctx.Err()
		}
		switch lapsed := j.expired(now) || j.withdrawn(now, &l.config); {
		case lapsed && j.attempts == 0:
			return ErrBusy
		case lapsed && j.Priority == Write:
			return ErrNoReply
		}
		return nil
	})
}

func (j *job) expired(now time.Time) bool { return !j.Deadline.IsZero() && !now.Before(j.Deadline) }

// withdrawn reports whether the job's client has left and the job has had to
// wait: for other work, or for longer than a free line takes to be ready.
func (j *job) withdrawn(now time.Time, c *Config) bool {
	select {
	case <-j.Withdraw:
		return j.waited || now.Sub(j.queued) > 3*c.silence()+settleTime
	default:
		return false
	}
}

// Status returns the line's present state.
func (l *Line) Status() Status {
	l.mu.Lock()
	defer l.mu.Unlock()
	status := l.status
	status.Queued = len(l.queue.jobs)
	return status
}

// Health returns a device's present state. It causes no traffic.
func (l *Line) Health(d Device) Health {
	l.mu.Lock()
	defer l.mu.Unlock()
	if s := l.stations[d.key()]; s != nil {
		return s.Health
	}
	return Health{}
}

func (l *Line) locked(f func()) {
	l.mu.Lock()
	defer l.mu.Unlock()
	f()
}

func (l *Line) signal() {
	select {
	case l.wake <- struct{}{}:
	default:
	}
}
