package textcmd

// An Exchange is a command and the shapes that its reply may take.
type Exchange struct {
	Send    Template
	Replies []Template // none if the command is not answered
}

// ParseExchange reads a command and its replies. Field spells a plain {value}.
func ParseExchange(send string, replies []string, field string) (e Exchange, err error) {
	if e.Send, err = ParseCommand(send, field); err != nil {
		return e, err
	}
	for _, s := range replies {
		reply, err := ParseReply(s, field)
		if err != nil {
			return e, err
		}
		e.Replies = append(e.Replies, reply)
	}
	return e, nil
}

// Target describes the exchange for one channel of a point that has count. Bits
// share one field, and numbers have a field each, unless the command names the
// channel.
func (e Exchange) Target(address uint8, channel, count int, bits bool) Target {
	if bits || e.Send.Channels() > 0 {
		count = 1
	}
	return Target{Address: address, Channel: channel, Fields: count, bits: bits}
}

// Match reads a reply in the first shape that fits it.
func (e Exchange) Match(reply []byte, target Target) (Content, bool) {
	for _, shape := range e.Replies {
		if c, ok := shape.Match(reply, target); ok {
			return c, true
		}
	}
	return Content{}, false
}
