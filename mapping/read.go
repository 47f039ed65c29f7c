package mapping

import "math"

// A Read is the plan for one client read. Its zero value is ready for
// [Map.PlanRead], and it may be reused.
type Read struct {
	// Fetches are to be filled in by the caller before Append.
	Fetches []Fetch

	entries []entry
	fetchOf []int // by entry; -1 for none
	at      Address
	count   int
}

// A Fetch is something that a read needs from one device.
type Fetch struct {
	Device int // index among the map's devices
	// Need is what the reply must cover, and Ask what to send for it: Need, or
	// more. Both are zero for a Status that needs no traffic.
	Need, Ask Query
	// Status asks for Health, not for a Reply. Ask then checks on the device.
	Status bool

	Reply *Reply // if Silent, the last reply that covers Need, or nil
	Err   error
	// Silent marks Err as one that Rule.Hold and Rule.OnFail apply to, and
	// Overwritten a last reply that is older than a write to the device.
	Silent, Overwritten bool
	Health              Health

	block *block
	// What the rules behind the fetch do about silence.
	strict, holds, holdsWritable bool
}

// Health is the source of a device's points online, age and errors.
type Health struct {
	Online bool
	Age    float64 // seconds since the last reply; NaN before first contact
	Errors uint64
}

// Failed reports whether the fetch, as filled in, fails the whole read.
func (f *Fetch) Failed() bool {
	nothingToHold := f.holds && f.Reply == nil || f.holdsWritable && f.Overwritten
	return f.Err != nil && (!f.Silent || f.strict || nothingToHold)
}

// PlanRead plans the reading of count addresses. If some are unmapped it returns
// [ErrUnmapped], and a plan that reads them as 0.
func (m *Map) PlanRead(r *Read, unit uint8, at Address, count int) error {
	entries, complete := m.covering(unit, at, count)
	*r = Read{Fetches: r.Fetches[:0], entries: entries, fetchOf: r.fetchOf[:0], at: at, count: count}
	for i := range entries {
		if e := &entries[i]; i > 0 && e.continues(&entries[i-1]) { // most do, and this is much cheaper
			f, span := &r.Fetches[r.fetchOf[i-1]], e.rule.point.span(int(e.channel))
			f.Need.extend(span)
			f.Ask.extend(span)
			r.fetchOf = append(r.fetchOf, r.fetchOf[i-1])
		} else {
			r.fetchOf = append(r.fetchOf, r.include(e))
		}
	}
	if !complete {
		return ErrUnmapped
	}
	return nil
}

// continues reports whether e comes with the same fetch as before, and adds only its own addresses.
func (e *entry) continues(before *entry) bool {
	p := e.rule.point
	return e.rule == before.rule && e.block == before.block && e.block != nil && !e.block.long &&
		p.text == nil && p.exponent == nil && p.origin != online && !p.IsTrigger()
}

// include returns the fetch that brings e, extending or adding one.
func (r *Read) include(e *entry) int {
	p, d := e.rule.point, e.rule.device
	switch {
	case p.IsTrigger():
		return -1
	case p.origin == online:
		r.Fetches = append(r.Fetches, Fetch{Device: d.index, Status: true, Need: d.probe, Ask: d.probe})
		return len(r.Fetches) - 1
	case e.block == nil:
		r.Fetches = append(r.Fetches, Fetch{Device: d.index, Status: true})
		return len(r.Fetches) - 1
	}
	need := e.block.Query
	if p.text == nil {
		need = p.needs(int(e.channel))
	}
	i := len(r.Fetches) - 1
	for ; i >= 0; i-- {
		if f := &r.Fetches[i]; f.block == e.block && (!e.block.long || f.Need.join(need).span.Count <= d.readLimit(need)) {
			break
		}
	}
	if i < 0 {
		i, r.Fetches = len(r.Fetches), append(r.Fetches, Fetch{Device: d.index, Need: need, Ask: need, block: e.block})
	}
	f := &r.Fetches[i]
	f.Need, f.Ask = f.Need.join(need), f.Ask.join(need)
	// Raw registers are read only when asked for: nothing is known of them.
	if p.origin == declared && (d.Cached || e.rule.Hold) {
		f.Ask = e.block.Query
	}
	f.strict = f.strict || !e.rule.Hold && e.rule.OnFail == nil
	f.holds = f.holds || e.rule.Hold
	f.holdsWritable = f.holdsWritable || e.rule.Hold && p.Writable()
	return i
}

// Append appends the bits or registers read, packed as in a Modbus reply. It
// fails with the error of the first fetch that has [Fetch.Failed].
func (r *Read) Append(dst []byte) ([]byte, error) {
	for i := range r.Fetches {
		if f := &r.Fetches[i]; f.Failed() {
			return dst, f.Err
		}
	}
	all, out := grow(dst, NewQuery(r.at, r.count).dataLen())
	for i := range r.entries {
		e := &r.entries[i]
		word, err := e.clientWord(r.fetch(i))
		if err != nil {
			return dst, err
		}
		offset := int(e.at) - int(r.at.Index)
		if r.at.Table.Bits() {
			out[offset/8] |= byte(word) << (offset % 8)
			continue
		}
		// A client may read part of a value, and packed bits share a register.
		var value [8]byte
		size := 2 * e.rule.width
		e.rule.Order.store(value[:size], word)
		for j := max(0, -2*offset); j < size && 2*offset+j < len(out); j++ {
			out[2*offset+j] |= value[j]
		}
	}
	return all, nil
}

// fetch returns the fetch that brings entry i, or nil if it needs none.
func (r *Read) fetch(i int) *Fetch {
	if r.fetchOf[i] < 0 {
		return nil
	}
	return &r.Fetches[r.fetchOf[i]]
}

// clientWord returns the entry's value in the bits of the client's type.
func (e *entry) clientWord(f *Fetch) (uint64, error) {
	r := e.rule
	if f != nil && f.Err != nil && !r.Hold {
		return e.substitute(r.onFail), nil
	}
	if word, ok := e.reading(f); ok {
		return word, nil
	}
	if r.OnFault == nil && (r.Type == Bit || r.Type == Bits) {
		return 0, ErrState // a bit has no value to spare for a marker
	}
	return e.substitute(r.onFault), nil
}

// reading is clientWord without substitutes. It reports false for a fault, and for
// a value that does not fit.
func (e *entry) reading(f *Fetch) (word uint64, ok bool) {
	r := e.rule
	if r.rawRegisters() {
		return ABCD.load(f.Reply.registers(r.point.span(int(e.channel)))), true
	}
	n := e.engineering(f)
	if r.Invert && f != nil {
		n.value = 1 - n.value
	}
	word, ok = r.Type.encode(r.scale.apply(n))
	return word << e.shift, ok
}

// substitute puts on_fail or on_fault in the entry's place. Among packed bits, 0
// and 1 stand for the one bit, and a larger number marks the whole register.
func (e *entry) substitute(word uint64) uint64 {
	if word > 1 {
		return word
	}
	return word << e.shift
}

// engineering returns the entry's value in the point's unit, or its chosen bit.
func (e *entry) engineering(f *Fetch) number {
	p := e.rule.point
	switch {
	case f == nil:
		return number{}
	case p.origin == age:
		return number{value: f.Health.Age}
	case p.origin == errorCount:
		return number{value: float64(f.Health.Errors)}
	case p.origin == online && f.Health.Online:
		return number{value: 1}
	case p.origin == online:
		return number{}
	}
	if p.text != nil {
		return p.textValue(int(e.channel), f.Reply.values[e.slot], e.rule.Bit)
	}
	power, ok := p.power(int(e.channel), f.Reply)
	if !ok {
		return fault
	}
	return p.wordValue(int(e.channel), e.deviceWord(f.Reply), e.rule.Bit, power)
}

// textValue returns the engineering value of a text module's field, or its chosen bit.
func (p *point) textValue(channel int, field float64, bit *int) number {
	if _, scale := p.channel(channel); p.text.decimal || math.IsNaN(field) {
		return scale.apply(number{value: field})
	}
	return p.wordValue(channel, uint64(field), bit, identity)
}

// wordValue returns the engineering value of a device's word, or its chosen bit.
func (p *point) wordValue(channel int, word uint64, bit *int, power linear) number {
	switch {
	case p.faulty(channel, word):
		return fault
	case bit != nil:
		return number{value: float64(p.unmask(word) >> *bit & 1)}
	}
	_, scale := p.channel(channel)
	return scale.apply(power.apply(p.decode(word)))
}

// deviceWord returns the entry's bits as a Modbus device holds them.
func (e *entry) deviceWord(reply *Reply) uint64 {
	switch p := e.rule.point; {
	case p.Type != Bit:
		return p.Order.load(reply.registers(p.span(int(e.channel))))
	case reply.bit(p.span(int(e.channel)).Start):
		return 1
	}
	return 0
}
