package serialbus

import (
	"bytes"
	"fmt"
	"math/bits"

	"github.com/busloom/busloom/internal/wire/modbus"
)

// Causes that the wire can suggest.
const (
	hintEcho          = "the request came back as itself, so the adapter hears its own bytes; set echo: true"
	hintNoEcho        = "the reply came without an echo of the request; remove echo: true"
	hintChecksumOn    = "the reply ends in a checksum; set checksum: true"
	hintChecksumOff   = "the reply has no checksum; set checksum: false"
	hintReversedCRC   = "the reply's CRC has its two bytes reversed; set the device to the standard order, low byte first"
	hintCorrupt       = "replies fail their checksum; check the wiring, the termination and the format, and that no two devices share the address"
	hintForeign       = "an intact frame came that is not the reply; check the profile and its options, and that the timeout is long enough"
	hintMisfit        = "an intact frame came that is not the reply: %s; check the profile and its options, and that the timeout is long enough"
	hintUnended       = "text came that does not end as a reply should: %s; check the profile's line ends"
	hintOnlyEcho      = "the request came back as itself, and nothing else; either the device does not know it, or the adapter hears its own bytes and the device is silent"
	hintNoStream      = "check that the device is set to send by itself, that max_age is longer than its interval, and the wiring"
	hintBadStream     = "bytes come that form no valid frame; check the baud rate and format, and the profile's line ends"
	hintLenient       = "its reply does not have the form that the standard gives; if the device is like that, set lenient: true"
	hintDoubt         = "a reply came that may belong to an earlier request; if the device is slow, raise timeout"
	hintWhose         = "a late reply without an address, while several devices owe one; raise the timeout of the slow device"
	hintBaud          = "bytes came that form no frame; check the baud rate and format, that A and B are not swapped, and that there is no second master"
	hintJammed        = "the bus never falls silent; look for a second master, a device that sends unasked, or missing bias resistors"
	hintSilent        = "check the address, protocol, baud rate, format and wiring"
	hintSilentLink    = "check the unit id, and that the remote device speaks Modbus TCP; a serial server is reached with tcp://"
	hintSilentPlain   = "if the device has its checksum on, set checksum: true"
	hintSilentSummed  = "if the device has its checksum off, set checksum: false"
	hintStopped       = "it has answered before; check its power and its wiring, and any setting that has changed since"
	hintHungUp        = "the remote device closes the connection when it is asked this; check the unit id and the addresses"
	hintBehindGateway = "the remote gateway gets no reply from it; check the unit id, and the bus behind that gateway"
	hintConverter     = "if the remote device converts Modbus TCP, write modbus-tcp:// in place of tcp://"
)

// blamesSettings reports the hints for plain silence, which suit a device that has never answered.
func blamesSettings(hint string) bool {
	return hint == hintSilent || hint == hintSilentLink || hint == hintSilentPlain || hint == hintSilentSummed
}

// diagnose explains an exchange that has brought no reply, and reports whether
// what came in its place was an intact frame of the device all the same.
func (x *exchange) diagnose(w *wire) (cause string, alive bool) {
	scheme, _ := w.config.remote()
	misfit, _ := x.misfit(x.unfit)
	switch {
	case x.doubted:
		return hintDoubt, false
	case x.hint != "":
		return x.hint, false
	case x.Device.Protocol.Modbus() && !x.Device.Lenient && x.wouldDo(x.instead, true):
		return hintLenient, true
	case scheme == schemeRaw && startsADU(x.instead):
		return "the reply is in Modbus TCP; write modbus-tcp:// in place of tcp://", false
	case x.Device.Protocol != RTU && x.wouldDo(withoutParity(x.instead), false):
		return fmt.Sprintf("the reply has 7 data bits and a parity bit; set format: %s", parityFormat(x.instead)), false
	case x.worst == Corrupt && x.Device.Protocol == Text:
		return misfit + "; check the profile's check, the wiring and the format", false
	case x.worst == Foreign && misfit != "":
		return fmt.Sprintf(hintMisfit, misfit), false
	case x.Device.Protocol == Text && isText(x.unfit) && misfit != "":
		return fmt.Sprintf(hintUnended, misfit), false
	case x.Device.Protocol == Text && x.echoed && x.unfit == nil && !w.expectsEcho():
		return hintOnlyEcho, false
	case x.worst == Corrupt:
		return hintCorrupt, false
	case x.worst == Foreign:
		return hintForeign, false
	}
	cause = x.silence(w)
	if scheme == schemeRaw && !w.everReplied && x.Device.Protocol.Modbus() {
		cause += "; " + hintConverter
	}
	return cause, false
}

// misfit says where a text frame leaves the templates of the reply, if those are known.
func (t *transmission) misfit(frame []byte) (why string, fitted int) {
	if t.Frames == nil || frame == nil {
		return "", 0
	}
	if t.framing == (text{}) {
		if frame = bytes.TrimSuffix(frame, []byte("\r")); t.Device.Checksum {
			frame, _ = cutChecksum(frame)
		}
	}
	why, fitted, _ = t.Frames.Misfit(frame)
	return why, fitted
}

// silence explains an exchange in which nothing came that could be a frame.
func (x *exchange) silence(w *wire) string {
	switch {
	case w.config.Networked():
		return hintSilentLink
	case x.worst == Noise:
		return hintBaud
	case x.framing != (text{}):
		return hintSilent
	case x.Device.Checksum:
		return hintSilentSummed
	}
	return hintSilentPlain
}

// wouldDo reports whether bytes hold the reply, if the device is lenient or as it is.
func (x *exchange) wouldDo(in []byte, lenient bool) bool {
	j, t := job{Request: x.Request, modbus: x.modbus}, *x.transmission
	j.Device.Lenient, t.job = j.Device.Lenient || lenient, &j
	if j.Device.Protocol.Modbus() {
		j.Accept = nil
	}
	for len(in) > 0 {
		v := t.framing.judge(&t, in, true)
		if v.kind == Reply || v.kind == Refusal {
			return !bytes.HasPrefix(in, x.request)
		}
		in = in[max(v.n, 1):]
	}
	return false
}

func startsADU(in []byte) bool {
	_, n, _ := modbus.SplitADU(in)
	return n > 0
}

func withoutParity(in []byte) []byte {
	out := make([]byte, len(in))
	for i, b := range in {
		out[i] = b & 0x7F
	}
	if bytes.Equal(out, in) {
		return nil
	}
	return out
}

// parityFormat names the format of characters that were read with their parity as bit 7.
func parityFormat(in []byte) Format {
	var odd, marked int
	for _, b := range in {
		odd, marked = odd+bits.OnesCount8(b)%2, marked+int(b>>7)
	}
	switch {
	case marked == len(in):
		return "7N2"
	case 2*odd > len(in):
		return "7O1"
	}
	return "7E1"
}
