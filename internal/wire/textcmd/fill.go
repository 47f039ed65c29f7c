package textcmd

import "fmt"

// Fill writes a frame, and reports whether every value fits its field. A
// capture that c lacks is written as zeros.
func (t Template) Fill(target Target, c Content) (frame []byte, ok bool) {
	var covered coverage
	for _, p := range t.parts {
		covered.note(p, len(frame))
		switch p.kind {
		case value:
			for i, v := range c.Values {
				text, fits := p.field.Format(v)
				if !fits {
					return nil, false
				}
				if i > 0 {
					frame = append(frame, t.Separator...)
				}
				frame = append(frame, text...)
			}
		case number:
			frame = append(frame, '0')
		case capture:
			frame = fmt.Appendf(frame, "%0*s", p.width, c.Get(p.text))
		case check:
			frame = append(frame, t.Check.of(frame[covered.from:covered.to])...)
		default:
			frame = append(frame, p.fixed(target)...)
		}
	}
	return frame, true
}

func (p part) fixed(target Target) string {
	switch p.kind {
	case address:
		return fmt.Sprintf("%02X", target.Address)
	case textAddress:
		return target.TextAddress
	case channel:
		return fmt.Sprintf("%0*X", p.width, target.Channel)
	}
	return p.text
}
