package mapping

import (
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/busloom/busloom/internal/wire/textcmd"
)

// Text gives the commands of a point in a text module. They are templates
// such as "#{AA}" and ">{value}", which docs/profiles.md describes.
type Text struct {
	Field  string    // the spelling of {value}: "decimal", "hex2", "+0000.0"
	Faults []string  // fields that mean "no reading"
	Read   Command   // zero for a trigger
	Writes []Command // one that names a channel, one for all channels, or both

	// ChannelFaults, if set, has a list for each channel, which replaces Faults.
	ChannelFaults [][]string
	Separator     string // stands between the channels of one {value}

	// WholeFrames makes each template a whole frame, as protocol text has it. Only
	// then can there be a Check, and Refusals.
	WholeFrames bool
	Check       string   // of {check}: "sum-hex", "sum-dec", "xor-hex" or "xor-byte"
	Refusals    []string // replies that refuse any command
}

func (t *Text) parse(c Command) (textcmd.Exchange, error) {
	syntax := textcmd.Syntax{Whole: t.WholeFrames, Field: t.Field, Separator: t.Separator, Check: textcmd.Check(t.Check)}
	return syntax.ParseExchange(c.Send, c.Replies, c.Faults, t.Refusals)
}

// A Command is a template to send and the templates that its reply may match.
type Command struct {
	Send    string   // empty in a read whose replies come unasked
	Replies []string // none if the module does not answer
	Faults  []string // replies to a read that mean "no reading"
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

// exchanges lists the point's read and its writes.
func (t *textPoint) exchanges() (all []*textcmd.Exchange) {
	if t.read != nil {
		all = append(all, t.read)
	}
	for _, w := range []*textWrite{t.one, t.all} {
		if w != nil {
			all = append(all, &w.Exchange)
		}
	}
	return all
}

type textWrite struct {
	textcmd.Exchange
	unless []State
}

func compileText(p *Point) (*textPoint, error) {
	t := &textPoint{decimal: p.Type == Float64}
	switch reads := p.Text.Read.Send != "" || p.Listens(); {
	case p.IsTrigger() && reads:
		return nil, errors.New("a trigger always reads as 0; remove read")
	case !p.IsTrigger() && !reads:
		return nil, errors.New("a text point needs a read command, or trigger: 1 if it is a one-shot command")
	case !p.IsTrigger():
		read, err := compileExchange(p, p.Text.Read)
		if err == nil {
			err = checkRead(read)
		}
		if err != nil {
			return nil, err
		}
		if read.Target(textcmd.Target{}, 1, p.Type == Bit).Packed && read.Send.Channels() == 0 && p.Text.ChannelFaults != nil {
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
	e, err := p.Text.parse(c)
	if err != nil {
		return e, err
	}
	named := e.Send.Channels()
	if named > 0 && named < len(p.Channels) {
		return e, fmt.Errorf("%q can name %d channels, not %d; {NN} has two digits", c.Send, named, len(p.Channels))
	}
	for _, template := range slices.Concat([]textcmd.Template{e.Send}, e.Replies) {
		if named == 0 && template.Channels() > 0 {
			return e, fmt.Errorf("the reply to %q has {N}, but the command has not", c.Send)
		}
		if field, ok := template.ValueField(); ok {
			if err := checkField(p, field, named > 0); err != nil {
				return e, fmt.Errorf("in %q, %w", c.Send, err)
			}
		}
	}
	return e, nil
}

func checkField(p *Point, f textcmd.Field, byChannel bool) error {
	switch width := 16 * p.Type.Registers(); {
	case p.Type == Bit && f.Words() > 2:
		return fmt.Errorf("a bit has two words, not %d; use type uint16", f.Words())
	case f.Words() > 0:
		return nil
	case (f.Bits() == 0) != (p.Type == Float64):
		return errors.New("a hex field needs type bit or an integer type, and a decimal field needs no type")
	case p.Type == Bit && !byChannel && f.Bits() < len(p.Channels):
		return fmt.Errorf("%s holds %d bits, not %d", f, f.Bits(), len(p.Channels))
	case p.Type == Bit || p.Type == Float64:
		return nil
	case f.Bits() > width, f.Bits() < width && p.Type != Uint16 && p.Type != Uint32 && !p.Type.bcd():
		return fmt.Errorf("%s does not hold a %s", f, p.Type)
	}
	return nil
}

func checkRead(e textcmd.Exchange) error {
	switch _, hasValue := e.Send.ValueField(); {
	case e.Send.Whole && (hasValue || len(e.Send.Captures()) > 0):
		return errors.New("a read command may have {A}, {AA}, {N} and {check}, and no other placeholder")
	case hasValue || len(e.Send.Captures()) > 0 || !e.Send.Whole && e.Send.ToAll():
		return errors.New("a read command has {AA}, may have {N}, and has no other placeholder")
	}
	lacksValue := func(t textcmd.Template) bool { _, ok := t.ValueField(); return !ok }
	if len(e.Replies) == 0 || slices.ContainsFunc(e.Replies, lacksValue) {
		return errors.New("a read needs a reply with {value} in it")
	}
	return nil
}

func (t *textPoint) checkWrite(p *Point, w *textWrite) error {
	_, hasValue := w.Send.ValueField()
	switch {
	case w.Send.String() == "":
		return errors.New("has nothing to send; only a read can listen")
	case !hasValue && !p.IsTrigger() && len(p.Choices) != 1:
		return errors.New("has no {value}; add it, or give the one value that the command stands for, as in choices: [0]")
	case (!hasValue || p.IsTrigger()) && len(p.Channels) > 1 && w.Send.Channels() == 0:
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
func (p *point) target(e *textcmd.Exchange, d *device, channel int) textcmd.Target {
	target := e.Target(textcmd.Target{Address: d.Address, TextAddress: d.TextAddress, Channel: channel}, len(p.Channels), p.Type == Bit)
	target.Faults, target.FieldFaults = p.Text.Faults, p.Text.ChannelFaults
	if e.Send.Channels() > 0 {
		target.Faults, target.FieldFaults = faultsOf(channel, p.Text.Faults, p.Text.ChannelFaults), nil
	}
	return target
}

// fieldOf picks a channel's device value from the fields of the point's read.
func (p *point) fieldOf(fields []float64, read textcmd.Target, channel int) float64 {
	switch {
	case p.text.read.Send.Channels() > 0:
		if p.Type == Bit && fields[0] > 1 {
			return math.NaN()
		}
		return fields[0]
	case !read.Packed:
		return fields[channel]
	case math.IsNaN(fields[0]):
		return fields[0]
	}
	return float64(uint64(fields[0]) >> channel & 1)
}
