package server

import (
	"bytes"

	"github.com/busloom/busloom/internal/wire/modbus"
	"github.com/busloom/busloom/serialbus"
)

// A framing finds the frames in what a slave hears.
type framing interface {
	// add takes more input, and is told whether a silence came before it.
	add(piece []byte, afterSilence bool)
	// next returns the next intact frame, if there is one yet.
	next(lull) (frame, bool)
	// whole returns the request that a datagram is from end to end.
	whole(datagram []byte) (frame, bool)
	encode(unit uint8, pdu []byte) []byte
	// sent is told of our own reply, which may be heard back.
	sent(frame []byte)
}

// A frame is a master's request, or a slave's reply.
type frame struct {
	bytes    []byte
	unit     uint8
	pdu      []byte
	request  bool
	followed bool // more has come behind it, so nobody waits for its reply
}

func newFraming(p serialbus.Protocol) framing {
	if p == serialbus.ASCII {
		return &asciiFraming{}
	}
	return &rtuFraming{}
}

// isRequest reports whether a PDU has the length of a request of its function.
func isRequest(pdu []byte) bool {
	n := modbus.RequestLength(pdu)
	return pdu[0] != 0 && pdu[0]&modbus.ExceptionFlag == 0 && (n == len(pdu) || n == modbus.UnknownLength)
}

// asciiFraming needs no silences: a colon starts a frame, and nothing else has one.
type asciiFraming struct{ in []byte }

func (a *asciiFraming) add(piece []byte, _ bool) { a.in = append(a.in, piece...) }

func (a *asciiFraming) next(l lull) (frame, bool) {
	for {
		end := bytes.Index(a.in, []byte("\r\n"))
		if end < 0 {
			start := bytes.LastIndexByte(a.in, ':')
			if start < 0 || len(a.in)-start > modbus.MaxASCII || l == stale {
				start = len(a.in)
			}
			a.in = a.in[:copy(a.in, a.in[start:])]
			return frame{}, false
		}
		end += len("\r\n")
		f, _ := a.whole(a.in[max(bytes.LastIndexByte(a.in[:end], ':'), 0):end])
		a.in = a.in[:copy(a.in, a.in[end:])]
		if f.followed = bytes.IndexByte(a.in, ':') >= 0; f.pdu != nil {
			return f, true
		}
	}
}

func (*asciiFraming) whole(datagram []byte) (f frame, ok bool) {
	digits, starts := bytes.CutPrefix(datagram, []byte(":"))
	digits, ends := bytes.CutSuffix(digits, []byte("\r\n"))
	if f.unit, f.pdu = modbus.DecodeASCII(digits); !starts || !ends || f.pdu == nil {
		return frame{}, false
	}
	f.bytes, f.request = bytes.ToUpper(datagram), isRequest(f.pdu)
	return f, f.request
}

func (*asciiFraming) encode(unit uint8, pdu []byte) []byte { return modbus.ASCIIFrame(unit, pdu) }

func (*asciiFraming) sent([]byte) {}
