package testbed

import (
	"errors"
	"slices"
	"sync"
	"time"
)

// A Frame is a request as the modules heard it.
type Frame struct {
	Data       []byte
	Start, End time.Time
}

// modules is the far end of a Line or a Pty.
type modules struct {
	mu      sync.Mutex
	respond Responder
	heard   []Frame
	deaf    bool // to history: a long run would fill the memory
}

// Respond puts other modules on the line.
func (m *modules) Respond(r Responder) {
	m.mu.Lock()
	defer m.mu.Unlock()
	m.respond = r
}

// Forget stops the recording of requests.
func (m *modules) Forget() {
	m.mu.Lock()
	defer m.mu.Unlock()
	m.deaf, m.heard = true, nil
}

// Heard returns the requests so far.
func (m *modules) Heard() []Frame {
	m.mu.Lock()
	defer m.mu.Unlock()
	return slices.Clone(m.heard)
}

// Requests returns the requests so far, as Spell writes them.
func (m *modules) Requests() (requests []string) {
	for _, f := range m.Heard() {
		requests = append(requests, Spell(f.Data))
	}
	return requests
}

func (m *modules) hear(f Frame) []Piece {
	m.mu.Lock()
	respond := m.respond
	if !m.deaf {
		m.heard = append(m.heard, f)
	}
	m.mu.Unlock()
	if respond == nil {
		return nil
	}
	return respond(slices.Clone(f.Data))
}

// A Line is a serial port in memory, for use with testing/synctest. It has the
// methods of a serialbus.Port. Characters are ten bits long.
type Line struct {
	modules
	changed chan struct{}

	state     sync.Mutex
	baud      int
	pending   []arrival
	unplugged bool
	stale     bool // it has been unplugged since it was opened
	attempts  int
	handOver  time.Duration
}

type arrival struct {
	at   time.Time
	data []byte
}

var errUnplugged = errors.New("the adapter is unplugged")

// NewLine returns a line with modules on it.
func NewLine(modules ...Responder) *Line {
	l := &Line{changed: make(chan struct{}, 1)}
	l.respond = Together(modules...)
	return l
}

// Open opens the port, unless it is unplugged.
func (l *Line) Open(baud int) error {
	l.state.Lock()
	defer l.state.Unlock()
	l.attempts++
	if l.unplugged {
		return errUnplugged
	}
	for i := 0; l.stale && i < len(l.pending); i++ {
		if kept := time.Now().Add(l.handOver); l.pending[i].at.Before(kept) {
			l.pending[i].at = kept
		}
	}
	l.baud, l.stale = baud, false
	return nil
}

// Baud is the speed at which the port was last opened.
func (l *Line) Baud() int {
	l.state.Lock()
	defer l.state.Unlock()
	return l.baud
}

// Keep makes the line a serial server that keeps what comes while nobody is
// connected, and hands it over so long into the next connection.
func (l *Line) Keep(handOver time.Duration) { l.change(func() { l.handOver = handOver }) }

// Opens counts the attempts to open the port.
func (l *Line) Opens() int {
	l.state.Lock()
	defer l.state.Unlock()
	return l.attempts
}

// Plug puts the adapter in or pulls it out.
func (l *Line) Plug(in bool) {
	l.change(func() { l.unplugged, l.stale = !in, l.stale || !in })
}

// Replug pulls the adapter out and has it back before anybody can look. To a
// connection that is a hang-up.
func (l *Line) Replug() { l.change(func() { l.unplugged, l.stale = false, true }) }

// Inject makes bytes arrive that nobody asked for, counted from now.
func (l *Line) Inject(pieces ...Piece) { l.schedule(time.Now(), pieces) }

func (l *Line) schedule(from time.Time, pieces []Piece) {
	l.change(func() {
		for _, p := range pieces {
			l.pending = append(l.pending, arrival{from.Add(p.After), slices.Clone(p.Data)})
		}
		slices.SortStableFunc(l.pending, func(a, b arrival) int { return a.at.Compare(b.at) })
	})
}

func (l *Line) change(f func()) {
	l.state.Lock()
	f()
	l.state.Unlock()
	select {
	case l.changed <- struct{}{}:
	default:
	}
}

func (l *Line) Write(frame []byte) error {
	l.state.Lock()
	stale, baud := l.stale, l.baud
	l.state.Unlock()
	if stale {
		return errUnplugged
	}
	now := time.Now()
	end := now.Add(time.Duration(10*len(frame)) * time.Second / time.Duration(baud))
	l.schedule(end, l.hear(Frame{slices.Clone(frame), now, end}))
	return nil
}

func (l *Line) Read(b []byte, timeout time.Duration) (int, error) {
	deadline := time.Now().Add(timeout)
	for {
		n, wait, err := l.take(b, deadline)
		if n > 0 || err != nil || wait <= 0 {
			return n, err
		}
		select {
		case <-time.After(wait):
		case <-l.changed:
		}
	}
}

// Doze lets input gather, as a serial port does on Linux.
func (l *Line) Doze(d time.Duration) error {
	time.Sleep(d)
	return nil
}

// take returns the input that is due, or else how long to wait for some.
func (l *Line) take(b []byte, deadline time.Time) (n int, wait time.Duration, err error) {
	l.state.Lock()
	defer l.state.Unlock()
	if l.stale {
		return 0, 0, errUnplugged
	}
	for len(l.pending) > 0 && time.Until(l.pending[0].at) <= 0 && n < len(b) {
		next := &l.pending[0]
		copied := copy(b[n:], next.data)
		if n, next.data = n+copied, next.data[copied:]; len(next.data) == 0 {
			l.pending = l.pending[1:]
		}
	}
	if wait = time.Until(deadline); len(l.pending) > 0 {
		wait = min(wait, time.Until(l.pending[0].at))
	}
	return n, wait, nil
}

// Close closes the port. Replies that are on their way still come.
func (l *Line) Close() error { return nil }
