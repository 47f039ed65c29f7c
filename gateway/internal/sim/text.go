package sim

import (
	"fmt"
	"math"

	"github.com/busloom/busloom/internal/config"
	"github.com/busloom/busloom/internal/config/profile"
	"github.com/busloom/busloom/internal/wire/textcmd"
	"github.com/busloom/busloom/mapping"
	"github.com/busloom/busloom/serialbus"
)

// A textModule answers the commands of its points. Others it refuses if it speaks
// ZLG or ADAM, and else ignores.
type textModule struct {
	refusal []byte
	points  []*textPoint
}

type textPoint struct {
	*profile.Point
	module textcmd.Target
	read   textcmd.Exchange
	writes []textcmd.Exchange
	fields []float64 // by channel
}

func newTextModule(d *config.Device) *textModule {
	m := &textModule{}
	if d.Protocol != serialbus.Text {
		m.refusal = fmt.Appendf(nil, "?%02X", d.Address)
	}
	for i := range d.Points {
		if d.Points[i].Text == nil {
			continue
		}
		p := &textPoint{Point: &d.Points[i], module: textcmd.Target{Address: d.Address, TextAddress: d.TextAddress}}
		// The config has been checked, so the templates parse.
		syntax := profile.Syntax(p.Text)
		p.read, _ = syntax.ParseExchange(p.Text.Read.Send, p.Text.Read.Replies, nil, nil)
		for _, c := range p.Text.Writes {
			write, _ := syntax.ParseExchange(c.Send, c.Replies, nil, nil)
			if len(p.read.Replies) > 0 {
				write.Send = write.Send.WithWidths(p.read.Replies[0])
			}
			p.writes = append(p.writes, write)
		}
		p.fields = make([]float64, len(p.Channels))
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
	value := deviceValue(p.Point, channel)
	if p.Type != mapping.Float64 {
		value = float64(deviceWord(p.Point, value))
	}
	if len(p.read.Replies) > 0 && moves(p.Point) { // within what its field can say
		switch f, _ := p.read.Replies[0].ValueField(); {
		case f.Words() > 0:
			value = math.Mod(math.Round(math.Abs(value)), float64(f.Words()))
		case f.Bits() > 0:
			value = math.Mod(value, math.Ldexp(1, f.Bits()))
		default:
			value = math.Round(value*1e4) / 1e4
		}
	}
	p.fields[channel] = value
}

// answer returns one reply for all points that know the command.
func (m *textModule) answer(command []byte) []byte {
	var replies drafts
	known := false
	for _, p := range m.points {
		if target, _, ok := p.match(p.read, command); ok {
			known = true
			replies.add(p.reading(target))
		}
		for _, write := range p.writes {
			if target, content, ok := p.match(write, command); ok {
				known = true
				p.store(write, target, content.Values)
				replies.add(p.reply(write, target))
			}
		}
	}
	switch {
	case !known:
		return m.refusal
	case len(replies) == 0:
		return nil
	}
	return replies[0].Frame()
}

// unasked returns the frames that the module sends by itself at each beat.
func (m *textModule) unasked() (frames [][]byte) {
	var all drafts
	for _, p := range m.points {
		if p.Listens() {
			all.add(p.reading(p.target(p.read, 0)))
		}
	}
	for _, d := range all {
		frames = append(frames, d.Frame())
	}
	return frames
}

// drafts are the fewest frames that carry what some points have to say.
type drafts []textcmd.Draft

func (all *drafts) add(d textcmd.Draft, ok bool) {
	for i := 0; ok && i < len(*all); i++ {
		ok = !(*all)[i].Merge(d)
	}
	if ok {
		*all = append(*all, d)
	}
}

func (p *textPoint) target(e textcmd.Exchange, channel int) textcmd.Target {
	to := p.module
	to.Channel = channel
	return e.Target(to, len(p.fields), p.Type == mapping.Bit)
}

func (p *textPoint) match(e textcmd.Exchange, command []byte) (textcmd.Target, textcmd.Content, bool) {
	for channel := range min(len(p.fields), max(e.Send.Channels(), 1)) {
		target := p.target(e, channel)
		if content, ok := e.Send.Match(command, target); ok {
			return target, content, true
		}
	}
	return textcmd.Target{}, textcmd.Content{}, false
}

func (p *textPoint) reading(target textcmd.Target) (textcmd.Draft, bool) {
	if moves(p.Point) {
		p.reset()
	}
	return p.reply(p.read, target)
}

func (p *textPoint) reply(e textcmd.Exchange, target textcmd.Target) (textcmd.Draft, bool) {
	if len(e.Replies) == 0 {
		return textcmd.Draft{}, false
	}
	values := p.fields
	if e.Send.Channels() > 0 {
		values = values[target.Channel:][:1]
	} else if target.Packed {
		values = []float64{0}
		for i, bit := range p.fields {
			values[0] += bit * float64(uint64(1)<<i)
		}
	}
	return e.Replies[0].Draft(target, values)
}

func (p *textPoint) store(e textcmd.Exchange, target textcmd.Target, values []float64) {
	switch {
	case len(values) == 0: // the command stands for the point's only choice
		p.resetChannel(target.Channel)
	case e.Send.Channels() > 0 || !target.Packed:
		copy(p.fields[target.Channel:], values)
	default:
		for i := range p.fields {
			p.fields[i] = float64(uint64(values[0]) >> i & 1)
		}
	}
}
