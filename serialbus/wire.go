package serialbus

import "time"

// A wire is an open port, and what is known of the traffic on it.
type wire struct {
	*habits
	port      watchedPort
	config    *Config
	datagrams bool
	buffer    [2 * maxFrame]byte

	in       []byte      // received and not yet sorted
	arrived  []time.Time // of each of those bytes
	lastByte time.Time
	settled  bool // the line has been silent behind them
	start    lineStart
	skipped  verdict // the run of bytes being given up; data holds them

	opened      time.Time
	inspected   time.Time // when the port was last asked for its warnings
	asked       bool      // a request has been sent since it was opened
	replies     int       // that have come since
	lastReply   time.Time
	direct      bool      // no echo comes before them
	pads        bool      // a 00 came behind the last
	busyUntil   time.Time // when the last byte ended, or will end
	lastSilence int       // Device.Silence of the last transaction
}

// habits are what is known of a line that outlasts a reopening of its port.
type habits struct {
	cluttered   bool // ZLG and ADAM modules have heard other traffic since the last CR
	echoes      int  // above 0 if the adapter was heard to echo, whatever the config says
	hangsUp     bool // the remote device closes the connection after each reply
	everReplied bool
	disturbance disturbance
}

func newWire(port watchedPort, config *Config, known *habits) *wire {
	now := time.Now()
	scheme, _ := config.remote()
	return &wire{habits: known, port: port, config: config, datagrams: scheme == schemeUDP, opened: now, busyUntil: now, start: lineStart{doubt: joined}}
}

// proven reports whether the port worked well enough to be reopened at once
// without risking a busy loop. A Modbus TCP device may hang up on one request and
// serve the next.
func (w *wire) proven() bool {
	return w.replies > 0 || w.asked && w.config.Networked() || time.Since(w.opened) >= reopenInterval
}

// read adds the next input to in, and reports whether there was any.
func (w *wire) read(until time.Time) (heard bool, err error) {
	asked := time.Now()
	n, err := w.port.Read(w.buffer[:], max(until.Sub(asked), 0))
	if n == 0 {
		return false, err
	}
	w.lastByte = time.Now()
	w.busyUntil = later(w.busyUntil, w.lastByte)
	// If the read has returned late, that was this process and not the device.
	at := earlier(w.lastByte, later(until, asked))
	w.in = append(w.in, w.buffer[:n]...)
	for range n {
		w.arrived = append(w.arrived, at)
	}
	return true, err
}

// take removes the bytes that v covers from the input.
func (w *wire) take(v verdict) {
	n := v.n
	w.start.pass(v, w.in[:n])
	w.in, w.arrived = w.in[:copy(w.in, w.in[n:])], w.arrived[:copy(w.arrived, w.arrived[n:])]
}

func (w *wire) send(frame []byte) error {
	err := w.port.Write(frame)
	w.busyUntil = time.Now().Add(w.config.WireTime(len(frame)))
	return err
}

// replied records a frame that fits the request on the wire.
func (w *wire) replied(now time.Time) {
	w.replies, w.lastReply, w.everReplied = w.replies+1, now, true
	w.busyUntil = w.lastByte // whatever the estimate, the request is out
}

func later(a, b time.Time) time.Time {
	if a.After(b) {
		return a
	}
	return b
}

func earlier(a, b time.Time) time.Time {
	if a.Before(b) {
		return a
	}
	return b
}
