package serialbus

import (
	"slices"
	"time"
)

// A wire is an open port, and what is known of the traffic on it.
type wire struct {
	*lore
	port    Port
	config  *Config
	observe func(Frame)
	buffer  [2 * maxFrame]byte

	opened      time.Time
	answered    bool      // a reply has come since it was opened
	direct      bool      // and no echo came before it
	pads        bool      // and a 00 came behind it
	busyUntil   time.Time // when the last byte ended, or will end
	lastSilence int       // Device.Silence of the last transaction
}

// lore is what is known of a line that outlasts a reopening of its port.
type lore struct {
	cluttered bool // text modules have heard other traffic since the last CR
	echoes    bool // the adapter was heard to echo, whatever the config says
}

func newWire(port Port, config *Config, known *lore, observe func(Frame)) *wire {
	now := time.Now()
	return &wire{lore: known, port: port, config: config, observe: observe, opened: now, busyUntil: now}
}

// proven reports whether the port worked well enough to be reopened at once
// without risking a busy loop.
func (w *wire) proven() bool { return w.answered || time.Since(w.opened) >= reopenInterval }

// prepare makes the line ready for j's request, and reports whether it fell silent.
func (w *wire) prepare(j *job) (silent bool, err error) {
	silence := w.config.silenceAround(max(j.Device.Silence, w.lastSilence)) + w.config.Gap
	patience := j.Device.Timeout + w.config.WireTime(rtuMaxFrame)
	silent, err = w.awaitSilence(silence, patience)
	if !silent || !w.cluttered || j.Device.Protocol.Modbus() {
		return silent, err
	}
	// A lone CR makes text modules discard what they have gathered.
	w.cluttered = false
	if err := w.send([]byte{'\r'}); err != nil {
		return false, err
	}
	return w.awaitSilence(silence, patience)
}

// awaitSilence discards input until there has been none for the length of
// silence. It waits in the port's read, which wakes more exactly than a timer.
func (w *wire) awaitSilence(silence, patience time.Duration) (silent bool, err error) {
	giveUp := later(time.Now(), w.busyUntil).Add(silence + patience)
	for time.Now().Before(giveUp) {
		wait := max(time.Until(w.busyUntil.Add(silence)), 0)
		heard, err := w.drain(wait)
		if err != nil {
			return false, err
		}
		if !heard && time.Since(w.busyUntil) >= silence {
			return true, nil
		}
	}
	// The process may have been stalled rather than the line jammed.
	heard, err := w.drain(silence)
	return !heard && err == nil, err
}

// drain waits for input that nobody asked for, and discards it.
func (w *wire) drain(wait time.Duration) (heard bool, err error) {
	in, err := w.read(wait)
	w.pads = w.pads || string(in) == "\x00"
	if len(in) > 0 && string(in) != "\r" { // our own lone CR, echoed, is no noise
		w.observe(Frame{Kind: Noise, Bytes: slices.Clone(in)})
	}
	return len(in) > 0, err
}

// read returns the next input, which is valid until the next call.
func (w *wire) read(wait time.Duration) ([]byte, error) {
	n, err := w.port.Read(w.buffer[:], wait)
	if n > 0 {
		w.busyUntil = later(w.busyUntil, time.Now())
	}
	return w.buffer[:n], err
}

func (w *wire) send(frame []byte) error {
	err := w.port.Write(frame)
	w.busyUntil = time.Now().Add(w.config.WireTime(len(frame)))
	return err
}

func later(a, b time.Time) time.Time {
	if a.After(b) {
		return a
	}
	return b
}
