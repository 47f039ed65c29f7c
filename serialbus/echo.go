package serialbus

import "bytes"

// mirrors reports whether a true reply can be a copy of the request.
func (x *exchange) mirrors() bool { return x.job.Device.Protocol.Modbus() && x.job.modbus.MayMirror() }

// judgeEcho recognises the request at the start of the input. Where a true
// reply could look the same, what is known of the line decides.
func (x *exchange) judgeEcho(settled bool) (v verdict, isEcho bool) {
	expected := x.config.Echo || x.echoes
	// By chance a read's address can equal its reply's byte count.
	ambiguous := x.job.Device.Protocol == RTU && x.job.modbus.MayAnswer(x.request[1:])
	switch {
	case x.echoed, x.config.Networked(), !expected && (x.mirrors() || ambiguous && x.direct):
		return v, false
	case bytes.HasPrefix(x.in, x.request):
		x.echoed, x.echoes = true, x.echoes || !ambiguous
		if !x.config.Echo && x.echoes {
			v.hint = hintEcho
		}
		v.kind, v.n = Echo, len(x.request)
		return v, true
	case !bytes.HasPrefix(x.request, x.in):
		return v, false
	case expected:
		return needMore, true
	}
	// The start of an echo can even be a whole, valid reply.
	return needSilence, !settled
}

// learnEcho notes whether an echo came before the reply, and returns a hint if
// the config says otherwise.
func (x *exchange) learnEcho() (hint string) {
	if x.echoed || !x.mirrors() {
		x.echoes, x.direct = x.echoed, !x.echoed
	}
	if x.config.Echo && !x.echoed {
		return hintNoEcho
	}
	return ""
}
