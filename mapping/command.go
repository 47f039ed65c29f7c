package mapping

import (
	"fmt"
	"math"
	"slices"

	"github.com/busloom/busloom/internal/wire/textcmd"
)

// Frames know all that a text module may send in answer to one request, or
// unasked. They are what serialbus.Request.Frames takes, which has the contract.
type Frames interface {
	Next(in []byte, silent bool) (n int, mayFit bool)
	End(in []byte, from int) int
	Marked() (start, checked bool)
	Fits(frame []byte) bool
	Refuses(frame []byte) bool
	Misfit(frame []byte) (why string, fitted int, corrupt bool)
}

// Frames returns those of a text query, and nil for a Modbus one.
func (q Query) Frames() Frames {
	if q.text == nil {
		return nil
	}
	return &q.text.frames
}

// Unasked returns the frames that a device, given by its index, sends by itself:
// those of its mapped points, or else of its first. The device has to listen.
func (m *Map) Unasked(device int) Frames {
	d, frames := m.devices[device], &textcmd.Frames{}
	queries := d.polls
	if len(queries) == 0 {
		queries = []Query{d.probe}
	}
	for _, q := range queries {
		if q.text == nil {
			continue
		}
		for _, r := range q.text.readers {
			frames.Add(r.point.Name, r.point.text.read, r.target)
		}
	}
	return frames
}

// A command is a text query, shared by the points that take values from its reply.
// One that sends nothing is a single point's, since each may have a frame of its own.
type command struct {
	send     string
	readers  []reader
	frames   textcmd.Frames
	slots    int
	replyLen int
	identity string // equal for commands whose replies parse alike
}

// A reader is one point's use of a reply.
type reader struct {
	point    *point
	target   textcmd.Target
	slot     int // of its first value
	channels int
}

// commandFor returns the command that reads a channel, and its slot in the reply.
func (d *device) commandFor(p *point, channel int) (*command, int) {
	own := reader{point: p, target: p.target(p.text.read, d, channel), channels: 1}
	offset := 0
	if p.text.read.Send.Channels() == 0 {
		own.channels, offset = len(p.Channels), channel
	}
	send, _ := p.text.read.Send.Fill(own.target, textcmd.Content{})
	i := slices.IndexFunc(d.commands, func(c *command) bool { return c.send == string(send) && (c.send != "" || c.readers[0].point == p) })
	if i < 0 {
		sample, _ := p.text.read.Replies[0].Fill(own.target, textcmd.Content{Values: make([]float64, own.target.Fields)})
		i, d.commands = len(d.commands), append(d.commands, &command{send: string(send), identity: string(send), replyLen: len(sample)})
	}
	c := d.commands[i]
	for _, r := range c.readers {
		if r.point == p {
			return c, r.slot + offset
		}
	}
	own.slot = c.slots
	c.readers, c.slots = append(c.readers, own), c.slots+own.channels
	c.frames.Add(p.Name, p.text.read, own.target)
	t := p.Text
	c.identity += fmt.Sprintf("\n%q %q %q %q %q %q %s %s %d",
		t.Read.Replies, t.Read.Faults, t.Field, t.Separator, own.target.Faults, own.target.FieldFaults, t.Check, p.Type, own.channels)
	return c, own.slot + offset
}

// parse returns the values of a reply by slot, or nil if it is none. It has to fit
// every point, unless one of them knows it for a fault: the others then have no
// reading either.
func (c *command) parse(reply []byte) (values []float64) {
	var misfit, faulty bool
	for _, reader := range c.readers {
		content, ok := reader.point.text.read.Match(reply, reader.target)
		misfit, faulty = misfit || !ok, faulty || ok && content.Fault
		for i := range reader.channels {
			value := math.NaN()
			if ok {
				value = reader.point.fieldOf(content.Values, reader.target, i)
			}
			values = append(values, value)
		}
	}
	if misfit && !faulty {
		return nil
	}
	return values
}
