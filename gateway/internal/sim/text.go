package sim

import (
	"fmt"
	"strconv"

	"github.com/busloom/busloom/internal/config/profile"
	"github.com/busloom/busloom/internal/wire/textcmd"
	"github.com/busloom/busloom/mapping"
)

// A textModule answers the commands of its points, and refuses all others.
type textModule struct {
	address uint8
	points  []*textPoint
}

type textPoint struct {
	*profile.Point
	read   textcmd.Exchange
	writes []textcmd.Exchange
	fields []float64 // by channel
}

func newTextModule(address uint8, points []profile.Point) *textModule {
	m := &textModule{address: address}
	for i := range points {
		if points[i].Text == nil {
			continue
		}
		// The config has been checked, so the templates parse.
		p := &textPoint{Point: &points[i], fields: make([]float64, len(points[i].Channels))}
		p.read, _ = textcmd.ParseExchange(p.Text.Read.Send, p.Text.Read.Replies, p.Text.Field)
		for _, c := range p.Text.Writes {
			write, _ := textcmd.ParseExchange(c.Send, c.Replies, p.Text.Field)
			if len(p.read.Replies) > 0 {
				write.Send = write.Send.WithWidths(p.read.Replies[0])
			}
			p.writes = append(p.writes, write)
		}
		p.reset()
		m.points = append(m.points, p)
	}
	return m
}

func (p *textPoint) reset() {
	for channel := range p.fields {
		p.resetChannel(channel)
	}
}

func (p *textPoint) resetChannel(channel int) {
	p.fields[channel] = deviceValue(p.Point, channel)
	if p.Type != mapping.Float64 {
		p.fields[channel] = float64(deviceWord(p.Point, p.fields[channel]))
	}
}

// answer lays the replies of all points that know the command over each other:
// each fills in its own field and leaves the others zero.
func (m *textModule) answer(command []byte) (reply []byte) {
	known := false
	for _, p := range m.points {
		if target, _, ok := p.match(p.read, m.address, command); ok {
			if moves(p.Point) {
				p.reset()
			}
			known, reply = true, overlay(reply, p.reply(p.read, target))
		}
		for _, write := range p.writes {
			if target, content, ok := p.match(write, m.address, command); ok {
				p.store(write, target.Channel, content.Values)
				known, reply = true, overlay(reply, p.reply(write, target))
			}
		}
	}
	if !known {
		return fmt.Appendf(nil, "?%02X", m.address)
	}
	return reply
}

func (p *textPoint) match(e textcmd.Exchange, address uint8, command []byte) (textcmd.Target, textcmd.Content, bool) {
	for channel := range min(len(p.fields), max(e.Send.Channels(), 1)) {
		target := e.Target(address, channel, len(p.fields), p.Type == mapping.Bit)
		if content, ok := e.Send.Match(command, target); ok {
			return target, content, true
		}
	}
	return textcmd.Target{}, textcmd.Content{}, false
}

func (p *textPoint) reply(e textcmd.Exchange, target textcmd.Target) []byte {
	if len(e.Replies) == 0 {
		return nil
	}
	values := p.fields
	if e.Send.Channels() > 0 {
		values = values[target.Channel:][:1]
	} else if p.Type == mapping.Bit {
		values = []float64{0}
		for i, bit := range p.fields {
			values[0] += bit * float64(uint64(1)<<i)
		}
	}
	reply, _ := e.Replies[0].Fill(target, textcmd.Content{Values: values})
	return reply
}

func (p *textPoint) store(e textcmd.Exchange, channel int, values []float64) {
	switch {
	case len(values) == 0: // the command stands for the point's only choice
		p.resetChannel(channel)
	case e.Send.Channels() > 0 || p.Type != mapping.Bit:
		copy(p.fields[channel:], values)
	default:
		for i := range p.fields {
			p.fields[i] = float64(uint64(values[0]) >> i & 1)
		}
	}
}

// overlay merges two replies digit by digit.
func overlay(a, b []byte) []byte {
	if len(a) < len(b) {
		a, b = b, a
	}
	for i := range b {
		x, errA := strconv.ParseUint(string(a[i]), 16, 4)
		y, errB := strconv.ParseUint(string(b[i]), 16, 4)
		if errA == nil && errB == nil {
			a[i] = "0123456789ABCDEF"[x|y]
		} else if a[i] == '0' {
			a[i] = b[i]
		}
	}
	return a
}
