package serialbus

import (
	"cmp"
	"slices"
	"time"
)

const (
	// settleTime of silence ends a frame whose length is unknown. It is longer
	// than the pauses in which USB adapters deliver one frame's pieces.
	settleTime = 60 * time.Millisecond
	// piecesAllowance is what all pauses within one reply may add up to.
	piecesAllowance = 1500 * time.Millisecond
	// turnaround lets the devices act on a broadcast (Modbus over Serial Line
	// V1.02, section 2.4.1).
	turnaround = 100 * time.Millisecond
)

// An exchange is one transmission of a request and the wait for its reply.
type exchange struct {
	*wire
	job     *job
	framing framing
	request []byte    // as sent
	start   time.Time // of the request
	end     time.Time // of the request on the wire
	lateRTU bool      // another request's RTU reply may still come

	in       []byte  // received and not yet judged
	punctual int     // how many of those came before the timeout
	skipped  verdict // the run of bytes being given up; data holds them
	echoed   bool    // the request's echo has been consumed
	worst    Kind    // the most telling thing received in place of the reply
	hint     string
}

func (w *wire) newExchange(j *job, lateRTU bool) *exchange {
	x := &exchange{wire: w, job: j, framing: framings[j.Device.Protocol], lateRTU: lateRTU}
	j.padded = w.pads
	if w.config.Networked() {
		x.framing = mbap{}
	}
	x.request = x.framing.encode(j)
	return x
}

// run returns the outcome of the exchange, or the port's error.
func (x *exchange) run() (result, error) {
	j := x.job
	x.lastSilence, x.cluttered = j.Device.Silence, j.Device.Protocol.Modbus()
	x.start = time.Now()
	err := x.send(x.request)
	x.end = x.busyUntil
	x.report(verdict{kind: Sent}, x.request)
	if err != nil {
		return result{}, err
	}
	if j.Broadcast {
		time.Sleep(time.Until(x.end))
		x.busyUntil = x.end.Add(turnaround)
		return result{}, nil
	}

	v, err := x.receive()
	switch {
	case err != nil:
		return result{}, err
	case v.kind == Reply:
		return result{data: v.data}, nil
	case v.kind == Refusal:
		return result{err: v.err}, nil
	case j.NoReply:
		return result{}, nil
	}
	x.report(verdict{kind: Timeout, hint: x.likelyCause()}, nil)
	return result{err: ErrNoReply}, undelivered(x.port, j)
}

// receive reads until the reply is whole or time is up. The reply has to start
// within the timeout; from then on it only has to keep coming, up to a deadline
// that nothing extends.
func (x *exchange) receive() (verdict, error) {
	timeout := x.job.Device.Timeout
	settle := settleTime + x.config.silence()
	firstByte := x.end.Add(timeout + x.config.WireTime(1))
	absolute := firstByte.Add(x.config.WireTime(maxFrame) + piecesAllowance)

	limit, settled := firstByte, false
	for {
		asked := time.Now()
		wait := max(limit.Sub(asked), 0)
		if len(x.in) > 0 && !settled {
			wait = min(wait, settle)
		}
		piece, err := x.read(wait)
		if err != nil {
			return verdict{}, err
		}
		now := time.Now()
		x.in = append(x.in, piece...)
		if asked.Before(firstByte) {
			x.punctual = len(x.in)
		}

		settled = len(piece) == 0
		v := x.sift(settled)
		if v.kind == unsettled && !now.Before(firstByte) {
			v = x.sift(true)
		}
		if v.kind == Reply || v.kind == Refusal {
			x.answered, x.busyUntil = true, now // whatever the estimate, the request is out
			return v, nil
		}
		if x.punctual <= 0 {
			limit = firstByte
		} else if len(piece) > 0 {
			limit = later(firstByte, now.Add(max(timeout, 2*settle)))
		}
		if limit.After(absolute) {
			limit = absolute
		}
		if !asked.Before(limit) {
			x.skip(verdict{kind: Noise, n: len(x.in)})
			x.flushSkipped()
			return verdict{kind: Timeout}, nil
		}
	}
}

// sift skips what is not the reply, and returns the verdict on what is left.
func (x *exchange) sift(settled bool) verdict {
	for len(x.in) > 0 {
		v := x.judge(settled)
		switch v.kind {
		case incomplete, unsettled:
			return v
		case Reply, Refusal:
			x.flushSkipped()
			v.hint, x.pads = x.learnEcho(), len(x.in) > v.n && x.in[v.n] == 0
			x.report(v, x.in[:v.n])
			return v
		}
		x.skip(v)
	}
	return needMore
}

func (x *exchange) judge(settled bool) verdict {
	if v, isEcho := x.judgeEcho(settled); isEcho {
		return v
	}
	v := x.framing.judge(x.job, x.in, settled)
	if !x.lateRTU || x.job.Device.Protocol.Modbus() {
		return v
	}
	// Any bytes can be an RTU reply's data, a whole text reply like ">" CR too. So
	// an RTU frame is skipped whole, and amid noise so short a reply is not believed.
	switch terse := (v.kind == Reply || v.kind == Refusal) && len(v.data) == 1; {
	case terse && slices.ContainsFunc(x.skipped.data, func(b byte) bool { return !isPadding(b) }) && x.skipped.kind == Noise:
		return oneNoise
	case v.kind == Noise:
		return judgeForeignRTU(x.in, settled)
	}
	return v
}

// skip gives up the bytes that v covers. Noise joins the noise or the broken
// frame before it, so that a trace shows runs and not single bytes.
func (x *exchange) skip(v verdict) {
	if v.n == 0 {
		return
	}
	if v.kind != Noise || x.skipped.kind != Noise && x.skipped.kind != Corrupt {
		x.flushSkipped()
		x.skipped = verdict{kind: v.kind, hint: v.hint}
	}
	x.skipped.data = append(x.skipped.data, x.in[:v.n]...)
	x.in, x.punctual = x.in[v.n:], x.punctual-v.n
	if v.kind == Echo || len(x.skipped.data) >= maxFrame {
		x.flushSkipped()
	}
}

func (x *exchange) flushSkipped() {
	v := x.skipped
	x.skipped = verdict{}
	if len(v.data) == 0 {
		return
	}
	// A stray byte or two is what a line does when it changes direction.
	if v.kind != Echo && (v.kind != Noise || x.worst == "" && len(v.data) > 2) {
		x.worst, x.hint = v.kind, cmp.Or(v.hint, x.hint)
	}
	x.report(verdict{kind: v.kind, hint: v.hint}, v.data)
}

func (x *exchange) report(v verdict, frame []byte) {
	x.observe(Frame{
		Kind: v.kind, Device: x.job.Device, Bytes: slices.Clone(frame), Request: x.job.Data,
		Reply: v.data, Elapsed: time.Since(x.start), Hint: v.hint,
	})
}

// likelyCause explains an exchange that brought no reply.
func (x *exchange) likelyCause() string {
	switch d := x.job.Device; {
	case x.hint != "":
		return x.hint
	case x.worst == Corrupt:
		return hintCorrupt
	case x.worst == Foreign:
		return hintForeign
	case x.worst == Noise:
		return hintBaud
	case d.Protocol.Modbus():
		return hintSilent
	case d.Checksum:
		return hintSilentSummed
	}
	return hintSilentPlain
}
