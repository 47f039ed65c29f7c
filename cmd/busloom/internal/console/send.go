package console

import (
	"context"
	"errors"
	"fmt"
	"io"
	"strings"

	"github.com/busloom/busloom/internal/table"
	"github.com/busloom/busloom/internal/traffic"
	"github.com/busloom/busloom/internal/wire/modbus"
	"github.com/busloom/busloom/mapping"
	"github.com/busloom/busloom/serialbus"
)

// asFlags rewords the cures that a line gives as keys of a config.
var asFlags = strings.NewReplacer("set checksum: true", "add --checksum", "set checksum: false", "remove --checksum",
	"set echo: true", "add --echo", "remove echo: true", "remove --echo")

// Send sends r once, and prints every frame with its time and meaning.
func Send(ctx context.Context, w io.Writer, config serialbus.Config, options serialbus.Options, r serialbus.Request) error {
	frames, lastHint := table.New(), ""
	options.Trace = func(f serialbus.Frame) {
		if f.Device.Protocol == "" { // what comes before the request is most likely in its protocol
			f.Device, f.Request = r.Device, r.Data
		}
		d := traffic.Describe(&f)
		if hint := d.Hint; hint == "" || hint == lastHint {
			d.Hint = ""
		} else {
			lastHint, d.Hint = hint, "hint: "+asFlags.Replace(hint)
		}
		kind, when := d.Kind, fmt.Sprintf("%.1f ms", 1000*d.Seconds)
		for _, text := range []string{d.Bytes, d.Meaning, d.Hint} {
			if text != "" {
				frames.Add(kind, when, text)
				kind, when = "", ""
			}
		}
	}
	line := serialbus.Open(config, options)
	reply, err := line.Do(ctx, r)
	line.Close()
	return errors.Join(err, table.Print(w, frames, readings(r, reply)))
}

// readings lists what the registers of a reply could mean. A float starts at
// each register, since the manual may count from either.
func readings(r serialbus.Request, reply []byte) *table.Table {
	t := table.New("ADDRESS", "REFERENCE", "HEX", "UNSIGNED", "SIGNED", "FLOAT ABCD", "FLOAT CDAB", "FLOAT BADC", "FLOAT DCBA")
	if reply == nil || !r.Device.Protocol.Modbus() {
		return t
	}
	request, _ := modbus.ParseRequest(r.Data) // it was sent, so it parses
	at := mapping.Address{Table: mapping.TableOf(request.Function()), Index: uint16(request.Read.Start)}
	if request.Read.Count == 0 || at.Table.Bits() {
		return t
	}
	for data := reply[2:]; len(data) > 0; data = data[2:] {
		row := []string{
			at.String(), at.Reference(), fmt.Sprintf("%X", data[:2]),
			mapping.Uint16.Format(data, mapping.ABCD), mapping.Int16.Format(data, mapping.ABCD),
		}
		if len(data) >= 4 {
			for _, order := range []mapping.Order{mapping.ABCD, mapping.CDAB, mapping.BADC, mapping.DCBA} {
				row = append(row, mapping.Float32.Format(data, order))
			}
		}
		t.Add(row...)
		at.Index++
	}
	return t
}
