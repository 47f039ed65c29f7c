package serialbus

import "bytes"

// echoTrust is how many replies in a row must come without an echo before the
// line believes that the adapter no longer gives one. Noise can spoil or swallow one.
const echoTrust = 3

// mirrors reports whether a true reply can be a copy of the request.
func (x *exchange) mirrors() bool { return x.Device.Protocol.Modbus() && x.modbus.MayMirror() }

func (w *wire) expectsEcho() bool { return w.config.Echo || w.echoes > 0 }

// judgeEcho recognises the request at the start of the input. Where a true
// reply could look the same, what is known of the line decides.
func (x *exchange) judgeEcho(w *wire) (v verdict, isEcho bool) {
	if x.echoed || x.answered || w.config.Networked() {
		return v, false
	}
	// By chance a read's address can equal its reply's byte count.
	ambiguous := x.Device.Protocol == RTU && x.modbus.MayAnswer(x.request[1:])
	switch {
	case !w.expectsEcho() && (x.mirrors() || ambiguous && w.direct):
		return v, false
	case bytes.HasPrefix(w.in, x.request):
		if x.echoed = true; !ambiguous {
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

// learnEcho notes whether an echo came before the reply, and returns a hint if
// the config says otherwise.
func (x *exchange) learnEcho(w *wire) (hint string) {
	missing := !x.echoed && x.worst == ""
	switch {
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
