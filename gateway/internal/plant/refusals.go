package plant

import (
	"bytes"
	"errors"
	"fmt"
	"slices"
	"sync"
	"time"

	"github.com/busloom/busloom/internal/traffic"
	"github.com/busloom/busloom/internal/wire/modbus"
	"github.com/busloom/busloom/mapping"
	"github.com/busloom/busloom/serialbus"
)

const (
	maxRefusals = 16
	// refusalLasts is how long a refusal stands if its request is not made again.
	refusalLasts = 5 * time.Minute
)

// refusals are the requests that a module has refused, and not served since.
type refusals struct {
	mu   sync.Mutex
	list []refusal // oldest first
}

type refusal struct {
	request []byte        // a Modbus write without its values
	query   mapping.Query // zero unless it is a Modbus read
	at      time.Time
	err     error
	text    string
}

// standing returns the refusals, oldest first.
func (rs *refusals) standing() []refusal {
	rs.mu.Lock()
	defer rs.mu.Unlock()
	return slices.DeleteFunc(slices.Clone(rs.list), func(r refusal) bool { return time.Since(r.at) > refusalLasts })
}

func (rs *refusals) clear() {
	rs.mu.Lock()
	defer rs.mu.Unlock()
	rs.list = nil
}

// replace ends the refusal of a request, and puts next in its place unless that is nil.
// It reports whether next tells something new.
func (rs *refusals) replace(request []byte, next *refusal) (fresh bool) {
	rs.mu.Lock()
	defer rs.mu.Unlock()
	fresh = next != nil
	if i := slices.IndexFunc(rs.list, func(r refusal) bool { return bytes.Equal(r.request, request) }); i >= 0 {
		fresh = fresh && (rs.list[i].text != next.text || time.Since(rs.list[i].at) > refusalLasts)
		rs.list = slices.Delete(rs.list, i, i+1)
	}
	if next != nil {
		rs.list = append(slices.Delete(rs.list, 0, max(len(rs.list)+1-maxRefusals, 0)), *next)
	}
	return fresh
}

// noteRefusal keeps track of what the device refuses, and logs each refusal when it begins.
func (d *device) noteRefusal(c *caller, request []byte, err error) {
	if c.tentative && err != nil || c.trying && isRefusalOfRange(err) { // it is not what a client hears
		return
	}
	code, excepted := errors.AsType[serialbus.Exception](err)
	if err != nil && (isSilence(err) || !excepted && !errors.Is(err, serialbus.ErrRefused)) {
		return
	}
	var parsed modbus.Request
	if d.config.Protocol.Modbus() {
		if parsed, _ = modbus.ParseRequest(request); parsed.Write.Count > 0 { // what does not parse has only its function
			request = request[:3]
		}
	}
	if err == nil {
		d.refusals.replace(request, nil)
		return
	}
	r := refusal{request: slices.Clone(request), at: time.Now(), err: err}
	what, cure := traffic.Addresses(&parsed), "check that the device has these addresses; its manual may count from 1"
	switch {
	case !excepted:
		r.text = fmt.Sprintf("%s refused the command %q; it may be busy, and if that lasts, check the profile and its options", d.config.Name, request)
	case parsed.Write.Count > 0:
		what = "a write to " + what
	case parsed.Read.Count > 0:
		r.query = mapping.NewQuery(mapping.Address{Table: mapping.TableOf(request[0]), Index: uint16(parsed.Read.Start)}, parsed.Read.Count)
	default:
		what = traffic.Request(&parsed)
	}
	if excepted {
		if modbus.Exception(code) != modbus.IllegalAddress {
			cure = "look up " + code.Error() + " in the device's manual"
		}
		r.text = fmt.Sprintf("%s refused %s with %02X; %s", d.config.Name, what, uint8(code), cure)
	}
	if d.refusals.replace(request, &r) {
		d.options.Log.Warn("a device refuses a request", "bus", d.config.Bus.Line.Name, "device", d.config.String(), "cause", r.text)
	}
}
