//go:build linux

package main

import (
	"errors"
	"os"
	"runtime"
	"slices"
	"sync"
	"time"

	"github.com/creack/pty"
	"golang.org/x/sys/unix"

	"github.com/busloom/busloom/internal/testbed"
)

// A pacedLine is a pty behind which modules take the time of a real 8N1 line:
// the request's characters, a response time, and the reply's characters.
type pacedLine struct {
	master, slave      *os.File
	character, silence time.Duration
	response           time.Duration
	modules            testbed.Responder
	done               chan struct{}

	mu       sync.Mutex
	requests []time.Time     // when each came
	sampled  [256]time.Time  // when each RTU address last heard a read
	pauses   []time.Duration // from the end of a reply to the next request
}

// slaves are RTU slaves with the addresses 1 to n.
func slaves(n int) testbed.Responder {
	all := make([]testbed.Slave, 1+n)
	for a := range all {
		all[a].Address = byte(a)
	}
	return func(request []byte) []testbed.Piece {
		if int(request[0]) > n {
			return nil
		}
		return all[request[0]].Respond(request)
	}
}

// newPacedLine returns a line whose modules answer after a response time, or a
// silence if that is longer.
func newPacedLine(baud int, response time.Duration, modules testbed.Responder) (*pacedLine, error) {
	master, slave, err := pty.Open()
	if err != nil {
		return nil, err
	}
	l := &pacedLine{
		master: master, slave: slave, character: 10 * time.Second / time.Duration(baud),
		modules: modules, done: make(chan struct{}),
	}
	if l.silence = l.character * 7 / 2; baud > 19200 {
		l.silence = 1750 * time.Microsecond
	}
	l.response = max(response, l.silence)
	go l.serve()
	return l, nil
}

// limit is the least time of a transaction whose frames have so many bytes.
func (l *pacedLine) limit(bytes int) time.Duration {
	return time.Duration(bytes)*l.character + 2*l.silence
}

func (l *pacedLine) serve() {
	defer close(l.done)
	runtime.LockOSThread()
	fd, buffer := int(l.master.Fd()), make([]byte, 512)
	var replyEnd time.Time
	for {
		n, err := unix.Read(fd, buffer)
		if n <= 0 && !errors.Is(err, unix.EINTR) {
			return
		}
		now := time.Now()
		if n < 2 {
			continue
		}
		l.mu.Lock()
		l.requests, l.pauses = append(l.requests, now), append(l.pauses, now.Sub(replyEnd))
		if buffer[1] <= 4 {
			l.sampled[buffer[0]] = now
		}
		l.mu.Unlock()
		for _, piece := range l.modules(buffer[:n]) {
			replyEnd = l.reply(fd, piece.Data, now.Add(time.Duration(n)*l.character+l.response))
		}
	}
}

// reply delivers a frame as a UART's buffer would, eight bytes at a time.
func (l *pacedLine) reply(fd int, frame []byte, due time.Time) (end time.Time) {
	for piece := range slices.Chunk(frame, 8) {
		due = due.Add(time.Duration(len(piece)) * l.character)
		// A sleep wakes late, so the last stretch is spent awake.
		if rest := unix.NsecToTimespec(int64(time.Until(due) - 300*time.Microsecond)); rest.Nano() > 0 {
			_ = unix.Nanosleep(&rest, nil)
		}
		for end = time.Now(); end.Before(due); {
			end = time.Now()
		}
		_, _ = unix.Write(fd, piece) // the next read fails too
	}
	return end
}

// timing returns the median time from one request to the next, and the shortest
// pause after a reply.
func (l *pacedLine) timing() (period, shortestPause time.Duration) {
	l.mu.Lock()
	defer l.mu.Unlock()
	var periods []time.Duration
	for i := 1; i < len(l.requests); i++ {
		periods = append(periods, l.requests[i].Sub(l.requests[i-1]))
	}
	return median(periods), slices.Min(l.pauses)
}

func (l *pacedLine) transactions() int {
	l.mu.Lock()
	defer l.mu.Unlock()
	return len(l.requests)
}

// age is the mean time since the slaves that are read at all last were.
func (l *pacedLine) age() time.Duration {
	l.mu.Lock()
	defer l.mu.Unlock()
	var ages []time.Duration
	for _, at := range l.sampled {
		if !at.IsZero() {
			ages = append(ages, time.Since(at))
		}
	}
	return mean(ages)
}

// close is to be called once the gateway has let go of the pty.
func (l *pacedLine) close() {
	_ = l.slave.Close()
	<-l.done
	_ = l.master.Close()
}
