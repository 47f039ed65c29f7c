package profile

import (
	"github.com/busloom/busloom/internal/config/yamlfile"
	"github.com/busloom/busloom/internal/wire/textcmd"
	"github.com/busloom/busloom/mapping"
)

// readText reads the commands of a point in a ZLG or ADAM module.
func readText(p *mapping.Point, f yamlfile.Fields) {
	text := &mapping.Text{Field: f.Get("field").Text(), Faults: f.Get("faults").Texts()}
	p.Text = text
	if text.Field != "" {
		if _, err := textcmd.ParseField(text.Field); err != nil {
			f.Get("field").Errorf("%v", err)
			return
		}
	}

	r := commandReader{field: text.Field}
	read := f.Get("read")
	if !f.Get("write").Present() {
		read = f.Need("read", `{ send: "#{AA}", reply: ">{value}" }`)
	}
	if read.Present() {
		text.Read = r.command(read.Fields("send", "reply"))
	}
	for _, item := range f.Get("write").Items() {
		text.Writes = append(text.Writes, r.command(item.Fields("send", "reply", "unless")))
	}

	switch {
	case r.hex:
		p.Type = yamlfile.Choice(f.Need("type", "bit, uint16 or int16, whichever the hex field holds"), mapping.Uint16,
			mapping.Bit, mapping.Int16, mapping.Uint16, mapping.Int32, mapping.Uint32, mapping.SignBit)
	case r.decimal:
		if typed := f.Get("type"); typed.Present() && !f.Get("at").Present() {
			typed.Errorf("a decimal field has no type; remove it, and give the client's type in the map")
		}
		p.Type = mapping.Float64
	default:
		p.Type = mapping.Bit
	}
}

// A commandReader checks each template where it stands, and notes the kinds of
// field that they have.
type commandReader struct {
	field        string
	hex, decimal bool
}

func (r *commandReader) command(f yamlfile.Fields) (c mapping.Command) {
	c.Send = r.template(f.Need("send", `"#{AA}"`), textcmd.ParseCommand)
	if reply := f.Need("reply", `"!{AA}", or none if the module does not answer`); !reply.Is("none") {
		for _, item := range reply.Items() {
			c.Replies = append(c.Replies, r.template(item, textcmd.ParseReply))
		}
		if reply.IsList() && len(c.Replies) == 0 {
			reply.Errorf("list at least one reply, or write none")
		}
	}
	for _, entry := range f.Get("unless").Entries() {
		for _, text := range entry.Texts() {
			c.Unless = append(c.Unless, mapping.State{Name: entry.Key(), Text: text})
		}
	}
	return c
}

func (r *commandReader) template(n yamlfile.Node, parse func(s, field string) (textcmd.Template, error)) string {
	return yamlfile.Parse(n, "", func(s string) (string, error) {
		t, err := parse(s, r.field)
		if field, ok := t.Field(); ok {
			r.hex, r.decimal = r.hex || field.Bits() > 0, r.decimal || field.Bits() == 0
		}
		return s, err
	})
}
