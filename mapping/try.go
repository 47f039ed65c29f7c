package mapping

import "github.com/busloom/busloom/internal/wire/textcmd"

// A Trial is what one point makes of a text reply.
type Trial struct {
	Point string
	// Values are engineering values from Channel on, with NaN for a fault. There are
	// none unless the frame fits the point's read.
	Values  []float64
	Channel int
	// Acknowledges and Refuses say that the frame answers one of the point's writes,
	// or refuses one of its commands.
	Acknowledges, Refuses bool
	// Otherwise Misfit tells where a template stops fitting.
	Misfit string
	Fitted int // characters of the frame that fit
}

// Try shows a reply to each point of a text module, for someone who writes its profile.
func (d Device) Try(reply []byte) (trials []Trial, err error) {
	compiled, err := compileDevice(d, 0)
	if err != nil {
		return nil, err
	}
	for _, p := range compiled.points {
		if p.text != nil {
			trials = append(trials, compiled.try(p, reply))
		}
	}
	return trials, nil
}

func (d *device) try(p *point, reply []byte) Trial {
	best := Trial{Point: p.Name, Fitted: -1}
	for _, e := range p.text.exchanges() {
		for channel := range min(len(p.Channels), max(e.Send.Channels(), 1)) {
			target := p.target(e, d, channel)
			var frames textcmd.Frames
			frames.Add(p.Name, e, target)
			t := Trial{Point: p.Name, Channel: channel, Fitted: len(reply)}
			switch content, ok := e.Match(reply, target); {
			case ok && e == p.text.read:
				for i := 0; i < len(p.Channels) && (i == 0 || e.Send.Channels() == 0); i++ {
					t.Values = append(t.Values, p.textValue(channel+i, p.fieldOf(content.Values, target, i), nil).value)
				}
				return t
			case ok, frames.Refuses(reply):
				t.Acknowledges, t.Refuses = ok, !ok
				return t
			}
			if m := e.Misfit(reply, target); m.Fitted > best.Fitted {
				best.Misfit, best.Fitted = m.Why, m.Fitted
			}
		}
	}
	return best
}
