package server

import (
	"bytes"
	"slices"

	"github.com/busloom/busloom/internal/wire/checksum"
	"github.com/busloom/busloom/internal/wire/modbus"
)

// rtuFraming follows the whole conversation on a line, other slaves' too.
//
// USB adapters and terminal servers do not preserve silences, and any bytes can be
// a frame's data, a request to us too. So frames are taken one after the other by
// their length. Only when that fails, and the line has settled, is a request sought
// at the end of what has come.
type rtuFraming struct {
	in    []byte
	gaps  []bool // for each of those bytes, whether a silence came before it
	lost  bool   // bytes have been given up, so in may start inside a frame
	asked *frame // the last request, whose reply may come next
	own   []byte // our reply, whose echo may
}

func (r *rtuFraming) add(piece []byte, afterSilence bool) {
	r.in, r.gaps = append(r.in, piece...), append(append(r.gaps, afterSilence), make([]bool, len(piece)-1)...)
}

func (r *rtuFraming) drop(n int) {
	r.in, r.gaps = r.in[:copy(r.in, r.in[n:])], r.gaps[:copy(r.gaps, r.gaps[n:])]
}

func (r *rtuFraming) next(l lull) (frame, bool) {
	for len(r.in) > 0 {
		r.lost = r.lost && !r.gaps[0]
		n, request := r.head(l)
		if n == incomplete && l >= settled {
			var start int
			if start, n, request = r.tail(); n == incomplete && (l == stale || onlyPadding(r.in)) {
				r.drop(len(r.in))
			}
			r.drop(start)
		}
		followed := n > 0 && !onlyPadding(r.in[n:])
		switch {
		case n == incomplete:
			return frame{}, false
		case n == broken, request && followed && r.lost:
			r.lost = r.lost || !modbus.IsPadding(r.in[0])
			r.drop(1)
			continue
		case request && !followed && (l < quiet || r.lost && l < settled):
			return frame{}, false // only the silence behind it shows that it is no part of another
		}
		f := rtuFrame(r.in[:n])
		f.request, f.followed = request, followed
		// A request with more right behind it may have been the start of a longer frame.
		if r.lost, r.asked, r.own = request && followed && f.unit != 0, nil, nil; request {
			r.asked = &f
		}
		if request && !followed {
			n = len(r.in)
		}
		r.drop(n)
		return f, true
	}
	return frame{}, false
}

func rtuFrame(b []byte) frame {
	b = bytes.Clone(b)
	return frame{bytes: b, unit: b[0], pdu: b[1 : len(b)-2]}
}

func onlyPadding(b []byte) bool {
	return !slices.ContainsFunc(b, func(b byte) bool { return !modbus.IsPadding(b) })
}

// What a frame's length can be beside a number of bytes.
const (
	incomplete = 0
	broken     = -1
)

// head measures the frame at the start of the input.
func (r *rtuFraming) head(l lull) (n int, request bool) {
	in := r.in
	if len(r.own) > 0 && bytes.HasPrefix(in, r.own) {
		return len(r.own), isRequest(rtuFrame(r.own).pdu)
	}
	// The reply to a single write is a copy of it, and so is the master's retry.
	if length, awaited := r.awaitedLength(); awaited {
		if n = measure(in, length, l); n != broken {
			return n, n > 0 && bytes.Equal(in[:n], r.asked.bytes)
		}
	}
	if len(in) > 1 && in[1] != 0 && in[1]&modbus.ExceptionFlag == 0 || len(in) == 1 {
		if n = measure(in, modbus.RequestLength(in[1:]), l); n != broken {
			return n, true
		}
	}
	if length := modbus.ReplyLength(in[1:]); in[0] != 0 && length != modbus.UnknownLength {
		return measure(in, length, l), false
	}
	return broken, false
}

// awaitedLength returns the length of the PDU if the input starts as the reply to
// the last request would.
func (r *rtuFraming) awaitedLength() (length int, awaited bool) {
	if r.asked == nil || r.asked.unit == 0 || r.in[0] != r.asked.unit {
		return 0, false
	}
	asked, _ := modbus.ParseRequest(r.asked.pdu)
	length = asked.ReplyLength(r.in[1:])
	return length, asked.MayAnswer(r.in[1:]) && length != modbus.UnknownLength
}

// measure returns the length of the frame at the start of in, given its PDU's.
func measure(in []byte, length int, l lull) int {
	n := length + modbus.RTUOverhead
	switch {
	case length == modbus.UnknownLength && len(in) <= modbus.MaxRTU:
		if l >= quiet && len(in) >= shortestFrame && checksum.CRC(in) == 0 {
			return len(in)
		}
		return incomplete
	case length == modbus.UnknownLength, n > modbus.MaxRTU:
		return broken
	case length == modbus.NeedMore, len(in) < n:
		return incomplete
	case checksum.CRC(in[:n]) != 0:
		return broken
	}
	return n
}

// tail finds the longest frame that ends where the input does, padding aside.
// Within an awaited reply that has broken off, it has to start after a silence.
func (r *rtuFraming) tail() (start, n int, request bool) {
	_, inReply := r.awaitedLength()
	for start := range r.in {
		rest := r.in[start:]
		if proper := start == 0 || r.gaps[start]; !proper && inReply || len(rest) < shortestFrame {
			continue
		}
		for i, length := range []int{modbus.RequestLength(rest[1:]), modbus.ReplyLength(rest[1:])} {
			if length == modbus.UnknownLength && !r.gaps[start] {
				continue // a CRC alone is too little to go by
			}
			if n := measure(rest, length, settled); n > 0 && onlyPadding(rest[n:]) {
				return start, n, i == 0 && isRequest(rest[1:n-2])
			}
		}
	}
	return 0, incomplete, false
}

func (*rtuFraming) whole(datagram []byte) (frame, bool) {
	if len(datagram) < shortestFrame || len(datagram) > modbus.MaxRTU || checksum.CRC(datagram) != 0 {
		return frame{}, false
	}
	f := rtuFrame(datagram)
	f.request = isRequest(f.pdu)
	return f, f.request
}

func (*rtuFraming) encode(unit uint8, pdu []byte) []byte { return modbus.RTUFrame(unit, pdu) }

func (r *rtuFraming) sent(frame []byte) { r.asked, r.own = nil, frame }
