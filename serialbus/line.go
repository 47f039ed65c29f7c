package serialbus

import (
	"cmp"
	"context"
	"fmt"
	"log/slog"
	"slices"
	"sync"
	"time"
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
	current  *job // on the wire
	stations map[Place]*station
	stream   *Stream
	status   Status
	returnBy time.Time     // of the port's call that is under way
	stuck    chan struct{} // closed while Status.Stuck
	ended    []*job        // whose callers are told as soon as the lock is released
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
	// Stuck says that a call of the port is 10 s overdue. Until it returns, requests
	// get ErrPortDown.
	Stuck bool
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
		stations: map[Place]*station{},
		stuck:    make(chan struct{}),
	}
	if options.Logger == nil {
		options.Logger = slog.New(slog.DiscardHandler)
	}
	if options.Open == nil {
		options.Open = func(c Config) (Port, error) { return openPort(ctx, c) }
	}
	o := &owner{Line: l, options: options}
	go o.run(ctx)
	go l.guard(options.Logger)
	return l
}

// Close lets the transaction on the wire finish, fails the waiting requests
// with [ErrPortDown] and closes the port. It does not wait for a line that is stuck.
func (l *Line) Close() {
	l.stop()
	var stuck chan struct{}
	l.locked(func() { stuck = l.stuck })
	select {
	case <-l.stopped:
	case <-stuck:
	}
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
		s.life.probeAfresh()
	}
}

// Do sends a request when its turn has come, and returns the reply: a PDU, or a
// text reply framed like its request. A Modbus device's refusal is returned as
// an [Exception].
//
// A request is not sent once ctx is done, but a transaction on the wire is
// always seen to its end.
func (l *Line) Do(ctx context.Context, r Request) ([]byte, error) {
	done := make(chan result, 1)
	if err := l.Start(ctx, r, func(reply []byte, err error) { done <- result{reply, err} }); err != nil {
		return nil, err
	}

	var expired <-chan time.Time
	if !r.Deadline.IsZero() {
		timer := time.NewTimer(time.Until(r.Deadline))
		defer timer.Stop()
		expired = timer.C
	}
	cancelled := ctx.Done()
	for {
		select {
		case res := <-done:
			return res.data, res.err
		case <-cancelled:
			cancelled = nil
		case <-expired:
		}
		l.locked(func() { l.dropLapsed(time.Now()) })
	}
}

// Start is [Line.Do] without the wait. Unless it returns an error, done is called once,
// with what Do would return. Done holds up the line, and must not wait. It may start
// the next request, which costs less than waking a goroutine for each.
//
// A request that waits in the queue when ctx or its deadline ends is not sent, but
// done hears of that only when the line next looks at its queue.
func (l *Line) Start(ctx context.Context, r Request, done func(reply []byte, err error)) error {
	j, err := newJob(ctx, r)
	if err != nil {
		return err
	}
	j.done = done
	if l.locked(func() { err = l.enqueue(j) }); err == nil {
		l.signal()
	}
	return err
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
	j.station = l.station(j.Device.Place())
	if err := j.station.life.admit(j, now); err != nil {
		return err
	}
	if !l.queue.push(j) {
		return ErrBusy
	}
	return nil
}

func portDown(cause error) error { return fmt.Errorf("%w: %w", ErrPortDown, cause) }

// end gives a job its result, unless it has one. The caller holds the lock.
func (l *Line) end(j *job, res result) {
	if !j.finished && j.done != nil {
		j.result, l.ended = res, append(l.ended, j)
	}
	j.finished = true
}

// drop fails every waiting job for which reason gives an error. The caller holds the lock.
func (l *Line) drop(reason func(*job) error) {
	l.queue.jobs = slices.DeleteFunc(l.queue.jobs, func(j *job) bool {
		err := reason(j)
		if err != nil {
			l.end(j, result{err: err})
		}
		return err != nil
	})
}

// dropLapsed fails the waiting jobs that nobody wants sent any more. The caller
// holds the lock.
func (l *Line) dropLapsed(now time.Time) {
	l.drop(func(j *job) error { return j.lapsed(now, &l.config) })
}

// failAll fails the waiting requests, and new ones until the port is open again.
// The caller holds the lock.
func (l *Line) failAll(cause error) {
	l.status.Open, l.status.Err = false, cause
	l.drop(func(*job) error { return portDown(cause) })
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
	if s := l.stations[d.Place()]; s != nil {
		h := s.health()
		h.Hint = cmp.Or(s.misfit, h.Hint)
		return h
	}
	return Health{}
}

// Forget tells the line that another device has taken a place. That one has not
// answered yet, and its pace is unknown. The counters go on.
func (l *Line) Forget(d Device) {
	l.mu.Lock()
	defer l.mu.Unlock()
	if s := l.stations[d.Place()]; s != nil {
		// What calls for care is kept: it may be the same device under a new name.
		s.life, s.pace = liveness{sleeps: s.life.sleeps}, pace{probation: s.pace.probation}
		s.lastRead, s.responseTime, s.misfit, s.record = nil, 0, "", record{}
	}
}

func (l *Line) locked(f func()) {
	l.mu.Lock()
	defer l.unlock()
	f()
}

// unlock releases the lock, and then tells the callers whose jobs have ended under it.
func (l *Line) unlock() {
	ended := l.ended
	l.ended = nil
	l.mu.Unlock()
	for _, j := range ended {
		defer j.done(j.result.data, j.result.err) // so that one's panic leaves no other waiting
	}
}

func (l *Line) signal() {
	select {
	case l.wake <- struct{}{}:
	default:
	}
}
