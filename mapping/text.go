package mapping

import (
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/busloom/busloom/internal/wire/textcmd"
)

// Text gives the commands of a point in a ZLG or ADAM module. They are templates
// such as "#{AA}" and ">{value}", which docs/profiles.md describes.
type Text struct {
	Field  string    // the spelling of {value}: "decimal", "hex2", "+0000.0"
	Faults []string  // fields that mean "no reading"
	Read   Command   // zero for a trigger
	Writes []Command // one that names a channel, one for all channels, or both

	// ChannelFaults, if set, has a list for each channel, which replaces Faults.
	ChannelFaults [][]string
}

// A Command is a template to send and the templates that its reply may match.
type Command struct {
	Send    string
	Replies []string // none if the module does not answer
	// Unless, on a write, has the point read first, and refuses the write if the
	// reply shows one of these states.
	Unless []State
}

// A State is a text at a {NAME:width} placeholder of a read's reply.
type State struct{ Name, Text string }

// A textPoint is a Text made ready for use.
type textPoint struct {
	read     *textcmd.Exchange
	one, all *textWrite
	decimal  bool
}

type textWrite struct {
	textcmd.Exchange
	unless []State
}

func compileText(p *Point) (*textPoint, error) {
	t := &textPoint{decimal: p.Type == Float64}
	switch {
	case p.Trigger != 0 && p.Text.Read.Send != "":
		return nil, errors.New("a trigger always reads as 0; remove read")
	case p.Trigger == 0 && p.Text.Read.Send == "":
		return nil, errors.New("a text point needs a read command, or trigger: 1 if it is a one-shot command")
	case p.Trigger == 0:
		read, err := compileExchange(p, p.Text.Read)
		if err == nil {
			err = checkRead(read)
		}
		if err != nil {
			return nil, err
		}
		if p.Type == Bit && read.Send.Channels() == 0 && p.Text.ChannelFaults != nil {
			return nil, errors.New("bits that share one field share its faults; give them for the whole point")
		}
		t.read = &read
	}
	for _, command := range p.Text.Writes {
		exchange, err := compileExchange(p, command)
		if err != nil {
			return nil, err
		}
		slot := &t.all
		if exchange.Send.Channels() > 0 {
			slot = &t.one
		}
		if *slot != nil {
			return nil, errors.New("a point has at most two write commands: one with {N}, and one for all channels")
		}
		*slot = &textWrite{exchange, command.Unless}
		if err := t.checkWrite(p, *slot); err != nil {
			return nil, fmt.Errorf("the write %q %w", command.Send, err)
		}
	}
	if t.read != nil && t.read.Send.Channels() > 0 && t.all != nil && t.one == nil && len(p.Channels) > 1 {
		return nil, errors.New("a point that is read by channel needs a write command with {N}")
	}
	return t, nil
}

func compileExchange(p *Point, c Command) (textcmd.Exchange, error) {
	e, err := textcmd.ParseExchange(c.Send, c.Replies, p.Text.Field)
	if err != nil {
		return e, err
	}
	named := e.Send.Channels()
	if named > 0 && named < len(p.Channels) {
		return e, fmt.Errorf("%q can name %d channels, not %d; {NN} has two digits", c.Send, named, len(p.Channels))
	}
	for _, template := range append([]textcmd.Template{e.Send}, e.Replies...) {
		if named == 0 && template.Channels() > 0 {
			return e, fmt.Errorf("the reply to %q has {N}, but the command has not", c.Send)
		}
		if field, ok := template.Field(); ok {
			if err := checkField(p, field, named > 0); err != nil {
				return e, fmt.Errorf("in %q, %w", c.Send, err)
			}
		}
	}
	return e, nil
}

func checkField(p *Point, f textcmd.Field, byChannel bool) error {
	switch width := 16 * p.Type.Registers(); {
	case (f.Bits() == 0) != (p.Type == Float64):
		return errors.New("a hex field needs type bit or an integer type, and a decimal field needs no type")
	case p.Type == Bit && !byChannel && f.Bits() < len(p.Channels):
		return fmt.Errorf("hex%d holds %d bits, not %d", f.Bits()/4, f.Bits(), len(p.Channels))
	case p.Type == Bit || p.Type == Float64:
		return nil
	case f.Bits() > width, f.Bits() < width && p.Type != Uint16 && p.Type != Uint32:
		return fmt.Errorf("hex%d does not hold a %s", f.Bits()/4, p.Type)
	}
	return nil
}

func checkRead(e textcmd.Exchange) error {
	if _, hasValue := e.Send.Field(); hasValue || len(e.Send.Captures()) > 0 || !e.Send.Addressed() {
		return errors.New("a read command has {AA}, may have {N}, and has no other placeholder")
	}
	lacksValue := func(t textcmd.Template) bool { _, ok := t.Field(); return !ok }
	if len(e.Replies) == 0 || slices.ContainsFunc(e.Replies, lacksValue) {
		return errors.New("a read needs a reply with {value} in it")
	}
	return nil
}

func (t *textPoint) checkWrite(p *Point, w *textWrite) error {
	_, hasValue := w.Send.Field()
	switch {
	case !hasValue && p.Trigger == 0 && len(p.Choices) != 1:
		return errors.New("has no {value}; add it, or give the one value that the command stands for, as in choices: [0]")
	case (!hasValue || p.Trigger != 0) && len(p.Channels) > 1 && w.Send.Channels() == 0:
		return errors.New("needs {N}, since the point has several channels")
	}
	names := w.Send.Captures()
	for _, state := range w.unless {
		names = append(names, state.Name)
	}
	for _, name := range names {
		lacks := func(reply textcmd.Template) bool { return !slices.Contains(reply.Captures(), name) }
		if t.read == nil || slices.ContainsFunc(t.read.Replies, lacks) {
			return fmt.Errorf("uses %s, but the read's reply has no {%[1]s:width}", name)
		}
	}
	return nil
}

// target describes one of the point's exchanges for a channel.
func (p *point) target(e *textcmd.Exchange, address uint8, channel int) textcmd.Target {
	target := e.Target(address, channel, len(p.Channels), p.Type == Bit)
	target.Faults, target.FieldFaults = p.Text.Faults, p.Text.ChannelFaults
	if e.Send.Channels() > 0 {
		target.Faults, target.FieldFaults = faultsOf(channel, p.Text.Faults, p.Text.ChannelFaults), nil
	}
	return target
}

// fieldOf picks a channel's device value from the fields of the point's read.
func (p *point) fieldOf(fields []float64, channel int) float64 {
	switch {
	case p.text.read.Send.Channels() > 0:
		if p.Type == Bit && fields[0] > 1 {
			return math.NaN()
		}
		return fields[0]
	case p.Type != Bit:
		return fields[channel]
	case math.IsNaN(fields[0]):
		return fields[0]
	}
	return float64(uint64(fields[0]) >> channel & 1)
}
