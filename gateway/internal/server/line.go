package server

import (
	"bytes"
	"time"

	"github.com/busloom/busloom/internal/port"
	"github.com/busloom/busloom/internal/wire/modbus"
)

const (
	// settleTime of silence ends whatever was being sent. It is longer than the pauses
	// in which USB adapters deliver one frame's pieces.
	settleTime = 60 * time.Millisecond
	// staleTime of silence, longer than Modbus ASCII allows, ends half a frame.
	staleTime = 1500 * time.Millisecond
	// A slave that listens looks this often whether its reply has come: at first
	// quickly, and later so that it adds no more than a twentieth to the wait.
	firstCheck, lastCheck = time.Millisecond, 20 * time.Millisecond
	// shortestFrame is that of RTU. Fewer bytes are noise, and not the master.
	shortestFrame = 4
)

const hintEcho = "the reply came back as itself, so the adapter hears its own bytes; set echo: true on the listener"

// A lull says for how long a line has been silent.
type lull int

const (
	sounding lull = iota
	quiet         // for the silence between frames
	settled
	stale
)

// A line is a slave's end of a stream of serial frames, which other slaves may share.
type line struct {
	*slave
	port     port.Port
	silence  time.Duration
	lastByte time.Time
	lull     lull
	since    int // bytes that have come since the current request

	lastRequest []byte // until it is answered
	lastReply   []byte // until the next frame, which may be its echo
	mirrored    bool   // that reply was a copy of its request
	echoes      bool
}

// serve answers requests until the port fails, or more is false and all is answered.
// It asks more at least once in idle.
func (s *slave) serve(p port.Port, idle time.Duration, more func() bool) error {
	defer s.interrupt()
	l := &line{slave: s, port: p, lull: stale, echoes: s.line.Echo}
	if s.line.Baud > 0 {
		l.silence = s.line.Silence()
	}
	s.framing.next(stale)
	buffer := make([]byte, 2*modbus.MaxASCII)
	var parting time.Time
	for {
		if !more() {
			if parting.IsZero() {
				parting = time.Now()
			}
			if l.lull >= quiet && !l.owes() || time.Since(parting) > max(farewell, s.via.Load().ReplyWithin) {
				return nil
			}
		}
		n, err := p.Read(buffer, l.patience(idle))
		if err != nil {
			return err
		}
		l.hear(buffer[:n])
		if err := l.speak(); err != nil {
			return err
		}
	}
}

// owes reports whether the current request has yet to be answered.
func (l *line) owes() bool { return l.current != nil && l.lastRequest != nil }

// patience is how long the next read may wait. Silences are waited out in the
// port's read, which wakes more exactly than a timer.
func (l *line) patience(idle time.Duration) time.Duration {
	if l.owes() && l.lull >= quiet {
		idle = min(max(time.Since(l.lastByte)/20, firstCheck), lastCheck, l.via.Load().ReplyWithin/40)
	}
	if l.lull == stale {
		return idle
	}
	return min(idle, max(time.Until(l.lastByte.Add(l.length(l.lull+1))), 0))
}

func (l *line) length(of lull) time.Duration {
	return [...]time.Duration{quiet: l.silence, settled: l.silence + settleTime, stale: l.silence + staleTime}[of]
}

// hear takes a piece of input, or none, and starts on the requests that are now whole.
func (l *line) hear(piece []byte) {
	if len(piece) > 0 {
		l.framing.add(piece, l.lull >= quiet)
		l.lastByte, l.lull = time.Now(), sounding
		if l.since += len(piece); l.since >= shortestFrame {
			l.interrupt()
		}
	}
	// A piece may have waited while this process stood still, so only a read that
	// finds nothing shows a silence.
	for l.lull < stale && (len(piece) == 0 || l.length(l.lull+1) == 0) && time.Since(l.lastByte) >= l.length(l.lull+1) {
		if l.lull++; l.lull < stale {
			l.takeFrames()
		}
	}
	l.takeFrames()
}

func (l *line) takeFrames() {
	for f, ok := l.framing.next(l.lull); ok; f, ok = l.framing.next(l.lull) {
		echo := bytes.Equal(f.bytes, l.lastReply)
		// The reply to some writes is a copy of the request, and so is the master's next, equal one.
		if echo && !l.echoes && !l.mirrored {
			l.echoes = true
			l.hint(hintEcho)
		}
		l.lastReply = nil
		if echo && l.echoes || !f.request || f.followed && f.unit != 0 {
			continue
		}
		l.interrupt()
		l.since, l.lastRequest = 0, nil
		if l.take(f, l.lastByte) != nil {
			l.lastRequest = f.bytes
		}
	}
}

// speak sends the reply, if it has come and the line is free.
func (l *line) speak() (err error) {
	free := l.lull >= settled || l.lull == quiet && l.since == 0
	if !free || !l.owes() || !l.current.ready() {
		return nil
	}
	l.current.deliver(func(frame []byte) {
		err = l.port.Write(frame)
		l.lastReply, l.mirrored = frame, bytes.Equal(frame, l.lastRequest)
		l.framing.sent(frame)
	})
	l.lastRequest = nil
	return err
}
