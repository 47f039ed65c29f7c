package textcmd

import (
	"fmt"
	"math"
	"slices"
)

// An Exchange is a command and the shapes that its reply may take.
type Exchange struct {
	Send     Template   // zero if the module sends unasked
	Replies  []Template // none if the command is not answered
	Faults   []Template // replies that mean "no reading"
	Refusals []Template
}

// ParseExchange reads a command, which may be empty, and its replies of each kind.
func (y Syntax) ParseExchange(send string, replies, faults, refusals []string) (e Exchange, err error) {
	if send != "" {
		e.Send, err = y.ParseCommand(send)
	}
	parse := func(sources []string) (templates []Template) {
		for i := 0; i < len(sources) && err == nil; i++ {
			templates = append(templates, Template{})
			templates[i], err = y.ParseReply(sources[i])
		}
		return templates
	}
	e.Replies, e.Faults, e.Refusals = parse(replies), parse(faults), parse(refusals)
	return e, err
}

// Templates returns the command and all that may answer it.
func (e Exchange) Templates() []Template {
	return slices.Concat([]Template{e.Send}, e.Replies, e.Faults, e.Refusals)
}

// Target completes to for a point that has count channels. Bits share one field of
// digits, and all else has a field each, unless the command names the channel.
func (e Exchange) Target(to Target, count int, bits bool) Target {
	hasWords := func(t Template) bool { f, _ := t.ValueField(); return f.Words() > 0 }
	to.Fields, to.Packed = count, bits && !hasWords(e.Send) && !slices.ContainsFunc(e.Replies, hasWords)
	if to.Packed || e.Send.Channels() > 0 {
		to.Fields = 1
	}
	return to
}

// Match reads a reply in the first shape that fits it, faults first. A refusal that
// fits too wins if it spells out more of the frame.
func (e Exchange) Match(reply []byte, target Target) (Content, bool) {
	for i, shapes := range [][]Template{e.Faults, e.Replies} {
		for _, shape := range shapes {
			c, ok := shape.Match(reply, target)
			if !ok || e.refuses(reply, target, shape.spelled(target)+1) {
				continue
			}
			if i == 0 {
				c = Content{Values: slices.Repeat([]float64{math.NaN()}, target.Fields), Fault: true}
			}
			return c, true
		}
	}
	return Content{}, false
}

// refuses reports whether a refusal fits that spells out at least so many characters.
func (e Exchange) refuses(frame []byte, target Target, spelled int) bool {
	return slices.ContainsFunc(e.Refusals, func(t Template) bool {
		_, ok := t.Match(frame, target)
		return ok && t.spelled(target) >= spelled
	})
}

// A Misfit says why a frame is no reply.
type Misfit struct {
	Why     string
	Fitted  int  // characters of the frame that fit
	Corrupt bool // all fits but the check
}

// Misfit tells where the frame leaves the template that it follows furthest.
func (e Exchange) Misfit(frame []byte, target Target) Misfit {
	var best *match
	for i, t := range e.Templates()[1:] {
		m := t.match(string(frame), target)
		if m.through() && m.trueCheck != "" {
			found := m.in[m.checkAt:][:len(m.trueCheck)]
			return Misfit{fmt.Sprintf("the check is %q, and by %s it should be %q", found, t.Check, m.trueCheck), m.at, true}
		}
		if i < len(e.Replies) && (best == nil || m.at > best.at) {
			best = m
		}
	}
	if best == nil {
		return Misfit{Why: "the command has no reply"}
	}
	found, expected := fmt.Sprintf("%.20q", best.in[best.at:]), best.expected
	if best.at == len(best.in) {
		found = "nothing more"
	}
	if expected == "" {
		expected = "nothing more"
	}
	why := fmt.Sprintf("%q stops fitting at character %d: expected %s, found %s", best.template, best.at+1, expected, found)
	return Misfit{Why: why, Fitted: best.at}
}
