package profile

import (
	"slices"

	"github.com/busloom/busloom/internal/config/yamlfile"
	"github.com/busloom/busloom/internal/wire/textcmd"
	"github.com/busloom/busloom/mapping"
	"github.com/busloom/busloom/serialbus"
)

// readFraming reads the keys that all templates of protocol text share.
func (p *Profile) readFraming(f yamlfile.Fields) {
	p.check = yamlfile.Choice(f.Get("check"), "", textcmd.SumHex, textcmd.SumDec, textcmd.XORHex, textcmd.XORByte)
	r := commandReader{Syntax: textcmd.Syntax{Whole: true, Check: p.check}}
	if f.Get("check").Present() && p.check == "" {
		r.Check = textcmd.SumHex // reported already
	}
	for _, item := range f.Get("refusals").Items() {
		if p.refusals = append(p.refusals, r.template(item, r.ParseReply)); len(r.fields) > 0 {
			item.Errorf("a refusal has no {value}; skip a number with {number}")
			r.fields = nil
		}
	}
	for _, key := range []string{"check", "refusals"} {
		if f.Get(key).Present() && !slices.Contains(p.Protocols, serialbus.Text) {
			f.Get(key).Errorf("%s is for protocol text; add that to protocols, or remove %[1]s", key)
		}
	}
}

// readText reads the commands of a point in a text module.
func (p *Profile) readText(point *mapping.Point, f yamlfile.Fields, protocol serialbus.Protocol) {
	text := &mapping.Text{Field: f.Get("field").Text(), Faults: f.Get("faults").Texts(), Separator: f.Get("separator").Text()}
	example := `{ send: "#{AA}", reply: ">{value}" }`
	if protocol == serialbus.Text {
		text.WholeFrames, text.Check, text.Refusals = true, string(p.check), p.refusals
		example = `{ send: "READ?\r", reply: "{value:number}\r" }`
	}
	point.Text = text
	if text.Field != "" {
		if _, err := textcmd.ParseField(text.Field); err != nil {
			f.Get("field").Errorf("%v", err)
			return
		}
	}

	r := commandReader{Syntax: Syntax(text)}
	read := f.Get("read")
	if !f.Get("write").Present() {
		read = f.Need("read", example)
	}
	if read.Present() {
		text.Read = r.command(read.Fields("send", "reply", "faults"), protocol != serialbus.ZLG)
	}
	for _, item := range f.Get("write").Items() {
		text.Writes = append(text.Writes, r.command(item.Fields("send", "reply", "unless"), false))
	}
	point.Type = r.pointType(f)
}

// Syntax returns the way in which a point's templates are read.
func Syntax(t *mapping.Text) textcmd.Syntax {
	return textcmd.Syntax{Whole: t.WholeFrames, Field: t.Field, Separator: t.Separator, Check: textcmd.Check(t.Check)}
}

// Addressing reports whether any template of the points names the device's address,
// and whether any does so with {AA}.
func Addressing(points []Point) (named, hex bool) {
	for _, p := range points {
		if p.Text == nil {
			continue
		}
		for _, c := range append([]mapping.Command{p.Text.Read}, p.Text.Writes...) {
			e, _ := Syntax(p.Text).ParseExchange(c.Send, c.Replies, c.Faults, p.Text.Refusals) // errors have been reported
			for _, t := range e.Templates() {
				named, hex = named || t.Addressed(), hex || t.HexAddress()
			}
		}
	}
	return named, hex
}

// A commandReader checks each template where it stands, and notes their fields.
type commandReader struct {
	textcmd.Syntax
	fields []textcmd.Field
}

var textTypes = []mapping.Type{
	mapping.Bit, mapping.Int16, mapping.Uint16, mapping.Int32, mapping.Uint32, mapping.SignBit,
	mapping.BCD16, mapping.BCD32, mapping.Float16, mapping.Float32,
}

// pointType returns the type that the point states, or that follows from its fields.
func (r *commandReader) pointType(f yamlfile.Fields) mapping.Type {
	var hex, decimal bool
	var bits, words int
	for _, field := range r.fields {
		hex, decimal = hex || field.Hex(), decimal || field.Bits() == 0 && field.Words() == 0
		bits, words = max(bits, field.Bits()), max(words, field.Words())
	}
	typed := f.Get("type")
	switch {
	case hex:
		return ReadType(f.Need("type", "bit, uint16 or int16, whichever the hex field holds"), mapping.Uint16, textTypes...)
	case decimal && bits == 0:
		if typed.Present() && !f.Get("at").Present() {
			typed.Errorf("a decimal field has no type; remove it, and give the client's type in the map")
		}
		return mapping.Float64
	case len(r.fields) == 0:
		return mapping.Bit
	case bits > 16 && channelCount(f) == 1:
		return ReadType(typed, mapping.Uint32, textTypes...)
	case bits > 1 && channelCount(f) == 1, words > 2:
		return ReadType(typed, mapping.Uint16, textTypes...)
	}
	return ReadType(typed, mapping.Bit, textTypes...)
}

func (r *commandReader) command(f yamlfile.Fields, mayListen bool) (c mapping.Command) {
	send, sample := f.Get("send"), [2]string{`"#{AA}"`, `"!{AA}"`}
	if r.Whole {
		sample = [2]string{`"START\r"`, `"OK\r"`}
	}
	if !mayListen {
		send = f.Need("send", sample[0])
	}
	c.Send = r.template(send, r.ParseCommand)
	if reply := f.Need("reply", sample[1]+", or none if the device does not answer"); !reply.Is("none") {
		for _, item := range reply.Items() {
			c.Replies = append(c.Replies, r.template(item, r.ParseReply))
		}
		if reply.IsList() && len(c.Replies) == 0 {
			reply.Errorf("list at least one reply, or write none")
		}
	}
	for _, item := range f.Get("faults").Items() {
		c.Faults = append(c.Faults, r.template(item, r.ParseReply))
	}
	for _, entry := range f.Get("unless").Entries() {
		for _, text := range entry.Texts() {
			c.Unless = append(c.Unless, mapping.State{Name: entry.Key(), Text: text})
		}
	}
	return c
}

func (r *commandReader) template(n yamlfile.Node, parse func(string) (textcmd.Template, error)) string {
	return yamlfile.Parse(n, "", func(s string) (string, error) {
		if r.Whole { // spaces and line ends count
			s = n.Text()
		}
		t, err := parse(s)
		if field, ok := t.ValueField(); ok {
			r.fields = append(r.fields, field)
		}
		return s, err
	})
}
