package mapping

import (
	"math"
	"slices"
	"strings"

	"github.com/busloom/busloom/internal/wire/textcmd"
)

// planTextWrite plans the first n changes as one command.
func planTextWrite(changes []change) (writes []Write, n int, err error) {
	first := changes[0]
	d, p := first.rule.device, first.rule.point

	// The run of changes to this point, one for each channel.
	var run []change
	for _, c := range changes {
		i := slices.IndexFunc(run, func(other change) bool { return other.channel == c.channel })
		if c.rule.point != p || i >= 0 && run[i].mask&c.mask != 0 {
			break
		}
		if n++; i < 0 {
			run = append(run, c)
		} else {
			run[i].absorb(c)
		}
	}
	partial := slices.ContainsFunc(run, func(c change) bool { return !c.whole() })
	complete := len(run) == len(p.Channels) && !partial

	command := p.text.all
	if p.text.one != nil && (command == nil || !complete) {
		command, run, n, complete = p.text.one, changes[:1], 1, first.whole()
	}
	target := p.target(&command.Exchange, d, int(first.channel))
	frames := &textcmd.Frames{}
	frames.Add(p.Name, &command.Exchange, target)
	w := Write{
		Accept:    frames.Fits,
		Frames:    frames,
		Broadcast: command.Send.ToAll() && len(command.Replies) == 0,
		NoReply:   len(command.Replies) == 0,
		AllUnits:  !command.Send.Addressed(),
		build:     func(before *Reply) ([]byte, error) { return command.fill(run, target, before) },
	}
	if !complete || len(command.unless) > 0 || len(command.Send.Captures()) > 0 {
		w.Before = first.block.Query
	}

	// What does not fit its field is refused now, before anything is sent.
	if field, ok := command.Send.ValueField(); ok && p.Type != Bit {
		for _, c := range run {
			if _, fits := field.Format(c.fieldValue(c.word)); !fits {
				return nil, 0, ErrRange
			}
		}
	}
	return []Write{w}, n, nil
}

func (c *change) fieldValue(word uint64) float64 {
	if c.rule.point.text.decimal {
		return c.decimal
	}
	return float64(word)
}

// fill builds the command that applies changes to what the device held before.
func (w *textWrite) fill(changes []change, target textcmd.Target, before *Reply) ([]byte, error) {
	p := changes[0].rule.point
	values := make([]float64, len(p.Channels))
	var content textcmd.Content
	if before != nil {
		read := p.target(p.text.read, changes[0].rule.device, target.Channel)
		var ok bool
		if content, ok = p.text.read.Match(before.data, read); !ok || content.Fault {
			return nil, ErrState
		}
		for i := range values {
			values[i] = p.fieldOf(content.Values, read, i)
		}
		if slices.ContainsFunc(w.unless, func(s State) bool { return strings.EqualFold(content.Get(s.Name), s.Text) }) {
			return nil, ErrState
		}
	}
	for _, c := range changes {
		if !c.whole() && math.IsNaN(values[c.channel]) {
			return nil, ErrState
		}
		word, err := apply([]change{c}, uint64(values[c.channel]))
		if err != nil {
			return nil, err
		}
		values[c.channel] = c.fieldValue(word)
	}

	switch {
	case w.Send.Channels() > 0:
		values = values[target.Channel:][:1]
	case slices.ContainsFunc(values, math.IsNaN):
		return nil, ErrState // a neighbour without a value cannot be written back
	case target.Packed:
		values = []float64{w.packBits(values, content)}
	}
	content.Values = values
	command, fits := w.Send.Fill(target, content)
	if !fits {
		return nil, ErrRange
	}
	return command, nil
}

// packBits makes one field of bit-channels. Bits above them stay as they were read.
func (w *textWrite) packBits(channels []float64, before textcmd.Content) float64 {
	var word uint64
	if field, ok := w.Send.ValueField(); ok && len(before.Values) == 1 {
		word = uint64(before.Values[0]) & (1<<field.Bits() - 1) >> len(channels) << len(channels)
	}
	for i, bit := range channels {
		word |= uint64(bit) << i
	}
	return float64(word)
}
