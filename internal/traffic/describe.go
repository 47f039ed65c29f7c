// Package traffic makes frames readable, keeps the lines' recent ones, and writes captures.
package traffic

import (
	"bytes"
	"fmt"
	"strconv"
	"strings"

	"github.com/busloom/busloom/internal/status"
	"github.com/busloom/busloom/internal/wire/modbus"
	"github.com/busloom/busloom/mapping"
	"github.com/busloom/busloom/serialbus"
)

// maxShown is how many values of a frame its description lists.
const maxShown = 16

// Describe spells out a frame and its meaning.
func Describe(f *serialbus.Frame) status.Frame {
	return status.Frame{
		Time: f.Time, Bus: f.Line, Device: f.Device.Name, Kind: string(f.Kind),
		Bytes: spell(f.Device.Protocol, f.Bytes), Meaning: meaning(f), Seconds: f.Elapsed.Seconds(), Hint: f.Hint,
	}
}

// spell writes the frames of the ASCII protocols as text, with escapes for what
// is not printable, and all else in hex.
func spell(protocol serialbus.Protocol, frame []byte) string {
	if protocol == "" || protocol == serialbus.RTU {
		return fmt.Sprintf("% X", frame)
	}
	var text strings.Builder
	for _, b := range frame {
		switch {
		case b == '\r':
			text.WriteString(`\r`)
		case b == '\n':
			text.WriteString(`\n`)
		case b < ' ' || b > '~' || b == '\\':
			fmt.Fprintf(&text, `\x%02X`, b)
		default:
			text.WriteByte(b)
		}
	}
	return text.String()
}

var kindMeanings = map[serialbus.Kind]string{
	serialbus.Echo:     "the request, heard back",
	serialbus.Foreign:  "skipped: not the reply to this request",
	serialbus.Late:     "skipped: too late for its request",
	serialbus.Doubtful: "skipped: it could be the reply to an earlier request",
	serialbus.Corrupt:  "skipped: wrong checksum",
	serialbus.Noise:    "skipped: no frame",
	serialbus.Timeout:  "no valid reply in time",
}

var streamMeanings = map[serialbus.Kind]string{
	serialbus.Reply:    "readings, sent unasked",
	serialbus.Refusal:  "an error, sent unasked",
	serialbus.Foreign:  "skipped: no point reads this frame",
	serialbus.Doubtful: "skipped: it could be the tail of another line",
}

// unasked reports whether a frame is of a stream.
func unasked(f *serialbus.Frame) bool { return f.Request == nil && f.Device.Protocol != "" }

func meaning(f *serialbus.Frame) string {
	if text, ok := streamMeanings[f.Kind]; ok && unasked(f) {
		return text
	}
	if text, ok := kindMeanings[f.Kind]; ok {
		return text
	}
	if f.Device.Protocol == serialbus.Text {
		return wholeMeaning(f)
	}
	if !f.Device.Protocol.Modbus() {
		return textMeaning(f)
	}
	r, _ := modbus.ParseRequest(f.Request) // what does not parse has only its function
	switch f.Kind {
	case serialbus.Sent:
		return Request(&r)
	case serialbus.Refusal:
		return modbus.Exception(f.Reply[1]).Error()
	}
	return reply(&r, f.Reply)
}

// reply says what a PDU that is no exception answers to a request.
func reply(r *modbus.Request, pdu []byte) string {
	switch {
	case !r.AnsweredBy(pdu): // a lenient device's
	case r.Read.Count > 0:
		return place(r, r.Read) + " = " + values(r, r.Read.Count, pdu[2:])
	case r.Write.Count > 0:
		return "done"
	}
	return fmt.Sprintf("%d bytes of data", len(pdu)-1)
}

// Addresses gives the wire addresses that a request writes or else reads, as in
// "input.100-101". It is empty if the request has none.
func Addresses(r *modbus.Request) string {
	switch {
	case r.Write.Count > 0:
		return place(r, r.Write)
	case r.Read.Count > 0:
		return place(r, r.Read)
	}
	return ""
}

// Request says what a Modbus request asks for.
func Request(r *modbus.Request) string {
	var parts []string
	switch {
	case r.Write.Count > 0 && r.Function() == modbus.MaskWriteRegister:
		parts = append(parts, fmt.Sprintf("mask %s with AND %X, OR %X", place(r, r.Write), r.Data[:2], r.Data[2:]))
	case r.Write.Count > 0:
		parts = append(parts, "write "+place(r, r.Write)+" = "+values(r, r.Write.Count, r.Data))
	}
	if r.Read.Count > 0 {
		parts = append(parts, "read "+place(r, r.Read))
	}
	if len(parts) == 0 {
		return fmt.Sprintf("function %d", r.Function())
	}
	return strings.Join(parts, ", then ")
}

func place(r *modbus.Request, s modbus.Span) string {
	text := mapping.Address{Table: mapping.TableOf(r.Function()), Index: uint16(s.Start)}.String()
	if s.Count > 1 {
		text += "-" + strconv.Itoa(s.Start+s.Count-1)
	}
	return text
}

func values(r *modbus.Request, count int, data []byte) string {
	var shown []string
	for i := range min(count, maxShown) {
		shown = append(shown, strconv.Itoa(modbus.Cell(data, i, mapping.TableOf(r.Function()).Bits())))
	}
	if count > maxShown {
		shown = append(shown, "…")
	}
	return strings.Join(shown, " ")
}

// wholeMeaning describes a frame of protocol text, whose contents only its profile knows.
func wholeMeaning(f *serialbus.Frame) string {
	command := spell(serialbus.Text, bytes.TrimFunc(f.Request, func(r rune) bool { return r <= ' ' }))
	switch f.Kind {
	case serialbus.Sent:
		return "command " + command
	case serialbus.Refusal:
		return "the device refuses " + command
	}
	return "reply to " + command
}

func textMeaning(f *serialbus.Frame) string {
	switch {
	case f.Kind == serialbus.Sent && len(f.Request) >= 3 && f.Request[1] != '*':
		return fmt.Sprintf("command %sAA%s to address %d",
			spell(f.Device.Protocol, f.Request[:1]), spell(f.Device.Protocol, f.Request[3:]), f.Device.Address)
	case f.Kind == serialbus.Sent:
		return "command to all devices"
	case f.Kind == serialbus.Refusal && f.Reply[0] == '!':
		return "ignored by the device"
	case f.Kind == serialbus.Refusal:
		return "refused by the device"
	case len(f.Reply) == 1 || strings.EqualFold(string(f.Reply), fmt.Sprintf("!%02X", f.Device.Address)):
		return "done"
	}
	fields := spell(f.Device.Protocol, f.Reply[1:])
	// Not every reply after ! has the address.
	if data, addressed := strings.CutPrefix(fields, fmt.Sprintf("%02X", f.Device.Address)); addressed && f.Reply[0] == '!' {
		fields = fmt.Sprintf("from address %d: %s", f.Device.Address, data)
	}
	return strings.Join(strings.Fields(strings.NewReplacer("+", " +", "-", " -").Replace(fields)), " ")
}
