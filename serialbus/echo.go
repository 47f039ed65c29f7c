package serialbus

import (
	"bytes"
	"slices"
	"time"
)

// echoTrust is how many replies in a row must come without an echo before the
// line believes that the adapter no longer gives one. Noise can spoil or swallow one.
const echoTrust = 3

// mirrors reports whether a true reply can be a copy of the request.
func (x *exchange) mirrors() bool {
	if x.Device.Protocol != Text {
		return x.Device.Protocol.Modbus() && x.modbus.MayMirror()
	}
	kind := x.framing.judge(x.transmission, x.request, true).kind
	return kind == Refusal || kind == Reply && !x.Repeatable // a read's own digits are no reading
}

func (w *wire) expectsEcho() bool { return w.config.Echo || w.echoes > 0 }

// judgeEcho recognises the request at the start of the input. Where a true
// reply could look the same, what is known of the line decides.
func (x *exchange) judgeEcho(w *wire) (v verdict, isEcho bool) {
	if x.echoed || x.answered || w.config.Networked() {
		return v, false
	}
	// By chance a read's address can equal its reply's byte count.
	ambiguous := x.Device.Protocol == RTU && x.modbus.MayAnswer(x.request[1:])
	// Some instruments send back what they do not know, and some what they have done.
	// So their copy teaches nothing until a reply follows it; see reconsiderEcho.
	instrument := x.Device.Protocol == Text
	switch {
	case !w.expectsEcho() && instrument && w.direct && (x.NoReply || x.mirrors()):
		return v, false
	case !w.expectsEcho() && instrument && x.repeatsRequest(w):
		return v, false
	case !w.expectsEcho() && !instrument && (x.mirrors() || ambiguous && w.direct):
		return v, false
	case bytes.HasPrefix(w.in, x.request):
		if x.echoed, x.echoAt = true, w.arrived[0]; !ambiguous && !instrument {
			w.echoes = echoTrust
		}
		if !w.config.Echo && w.echoes > 0 {
			v.hint = hintEcho
		}
		v.kind, v.n = Echo, len(x.request)
		return v, true
	case !bytes.HasPrefix(x.request, w.in):
		return v, false
	case w.expectsEcho() && !x.over:
		return needMore, true
	}
	// The start of an echo can even be a whole, valid reply.
	return needSilence, !w.settled
}

// repeatsRequest reports whether the input is, or may become, a Text reply that starts
// with the words of the request.
func (x *exchange) repeatsRequest(w *wire) bool {
	if x.NoReply || x.Frames == nil || !bytes.HasPrefix(w.in, x.request) {
		return false
	}
	v := x.framing.judge(x.transmission, w.in, w.settled)
	return v.kind == incomplete || v.kind == Reply && v.n > len(x.request)
}

// reconsiderEcho takes a copy of a Text request for the reply, if it can be that,
// nothing has followed it, and the adapter is not known to echo.
func (o *owner) reconsiderEcho(x *exchange) {
	w := o.wire
	if x.Device.Protocol != Text || !x.echoed || x.answered || x.unfit != nil || w.expectsEcho() || !x.mirrors() {
		return
	}
	x.mirrored, w.start, w.settled = true, lineStart{}, true
	w.in, w.arrived = append(w.in, x.request...), append(w.arrived, slices.Repeat([]time.Time{x.echoAt}, len(x.request))...)
	if o.sift(); x.contested != nil { // the whole timeout has brought no second frame
		o.decideContest(x)
	}
}

// learnEcho notes whether an echo came before the reply, and returns a hint if
// the config says otherwise.
func (x *exchange) learnEcho(w *wire) (hint string) {
	missing := !x.echoed && x.worst == ""
	switch {
	case x.mirrored:
	case x.echoed:
		w.echoes, w.direct = echoTrust, false
	case missing && !x.answered && !x.mirrors():
		w.echoes = max(w.echoes-1, 0)
		w.direct = w.echoes == 0
	}
	if w.config.Echo && missing {
		hint = hintNoEcho
	}
	x.answered = true
	return hint
}
