// Package sim puts simulated modules behind a config. They know only what their
// points declare, speak the real wire protocols, and take the line's time.
package sim

import (
	"reflect"
	"slices"
	"sync"
	"time"

	"github.com/busloom/busloom/internal/config"
	"github.com/busloom/busloom/serialbus"
)

// A Plant is the simulated modules of all lines.
type Plant struct {
	// Disturb, if it is set before the first Open, changes or delays the replies.
	Disturb func(device string, reply []byte) ([]byte, time.Duration)

	mu      sync.Mutex
	modules []*module
}

// A module answers requests, which are PDUs or text commands without their framing.
type module struct {
	*config.Device
	answer  func(request []byte) (reply []byte)
	unasked func() (frames [][]byte) // of a text module
}

// Update makes the modules those of a config. Those that stay as they are keep
// what was written to them.
func (p *Plant) Update(c *config.Config) {
	p.mu.Lock()
	defer p.mu.Unlock()
	var modules []*module
	for _, d := range c.Devices {
		m := &module{Device: d}
		unchanged := func(old *module) bool {
			return old.Bus.Line.Port == d.Bus.Line.Port && old.Place() == d.Place() && reflect.DeepEqual(old.Points, d.Points)
		}
		switch i := slices.IndexFunc(p.modules, unchanged); {
		case i >= 0:
			m.answer, m.unasked = p.modules[i].answer, p.modules[i].unasked
		case d.Protocol.Modbus():
			m.answer = newModbusModule(d.Points).answer
		default:
			text := newTextModule(d)
			m.answer, m.unasked = text.answer, text.unasked
		}
		modules = append(modules, m)
	}
	p.modules = modules
}

// Open returns the port of a line, for [serialbus.Options].
func (p *Plant) Open(line serialbus.Config) (serialbus.Port, error) {
	return &port{plant: p, line: line}, nil
}

// hear lets every module on a line hear a frame, and returns the reply if any.
func (p *Plant) hear(line *serialbus.Config, frame []byte) (reply []byte, by serialbus.Device, delay time.Duration) {
	p.mu.Lock()
	defer p.mu.Unlock()
	for _, m := range p.modules {
		if m.Bus.Line.Port != line.Port {
			continue
		}
		if r := m.hear(line, frame); r != nil && reply == nil {
			reply, by = r, m.Device.Device
		}
	}
	if reply != nil && p.Disturb != nil {
		reply, delay = p.Disturb(by.Name, reply)
	}
	return reply, by, delay
}

// beat is the longest interval at which a module sends unasked.
const beat = 250 * time.Millisecond

// stream returns what a module on the line sends unasked, and its interval.
func (p *Plant) stream(line *serialbus.Config) (data []byte, interval time.Duration) {
	p.mu.Lock()
	defer p.mu.Unlock()
	for _, m := range p.modules {
		if m.Bus.Line.Port == line.Port && m.Listens() {
			for _, frame := range m.unasked() {
				data = append(data, m.frameText(frame)...)
			}
			return data, min(beat, m.MaxAge/3)
		}
	}
	return nil, beat
}

// thinkTime is how long a module takes beyond the silence.
const thinkTime = time.Millisecond

// A port is the master's end of a simulated line.
type port struct {
	plant    *Plant
	line     serialbus.Config
	pending  []arrival
	nextBeat time.Time
}

// An arrival is a frame, and the time at which its last byte is in.
type arrival struct {
	data []byte
	at   time.Time
}

func (p *port) Write(frame []byte) error {
	sent := time.Now().Add(p.line.WireTime(len(frame)))
	if p.line.Echo {
		p.pending = append(p.pending, arrival{slices.Clone(frame), sent})
	}
	if reply, by, delay := p.plant.hear(&p.line, frame); len(reply) > 0 {
		silence := max(4, by.Silence)
		p.pending = append(p.pending, arrival{reply, sent.Add(thinkTime + delay + p.line.WireTime(silence+len(reply)))})
		slices.SortStableFunc(p.pending, func(a, b arrival) int { return a.at.Compare(b.at) })
	}
	return nil
}

func (p *port) Read(b []byte, timeout time.Duration) (int, error) {
	if now := time.Now(); len(p.pending) == 0 && p.nextBeat.Before(now.Add(timeout)) {
		data, interval := p.plant.stream(&p.line)
		start := now.Add(max(p.nextBeat.Sub(now), thinkTime))
		if p.nextBeat = start.Add(max(interval, p.line.WireTime(len(data)))); data != nil {
			p.pending = append(p.pending, arrival{data, start.Add(p.line.WireTime(len(data)))})
		}
	}
	if len(p.pending) == 0 {
		time.Sleep(timeout)
		return 0, nil
	}
	// The first byte comes by itself, so that a long reply starts in time.
	next := &p.pending[0]
	due, n := next.at, len(next.data)
	if first := next.at.Add(-p.line.WireTime(n - 1)); time.Until(due) > timeout {
		due, n = first, 1
	}
	wait := time.Until(due)
	if wait > timeout {
		time.Sleep(timeout)
		return 0, nil
	}
	time.Sleep(wait)
	n = copy(b, next.data[:n])
	if next.data = next.data[n:]; len(next.data) == 0 {
		p.pending = p.pending[1:]
	}
	return n, nil
}

// Switch changes the port's speed.
func (p *port) Switch(baud int, format string) error {
	p.line.Baud, p.line.Format = baud, serialbus.Format(format)
	return nil
}

func (p *port) Close() error { return nil }
