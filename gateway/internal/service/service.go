// Package service is where the server and the plant meet: a request, who has made
// it, and the one interface through which it is answered.
package service

import (
	"context"
	"errors"
	"sync/atomic"
	"time"
)

// An Answerer answers Modbus requests. Its methods may be called concurrently.
type Answerer interface {
	// Answer appends the reply PDU to dst. If that is an exception, the error is its
	// cause. Only with ErrMustWait is there no reply.
	Answer(r Request, dst []byte) ([]byte, error)
	// Serves reports whether a unit id is the map's or is passed through. The ids 0
	// and 255, as other names of the map, are neither.
	Serves(unit uint8) bool
	// Needs says what a request has to have to itself among its client's.
	Needs(unit uint8, pdu []byte) Needs
}

// Needs are a set of lines, or Everything for a write.
type Needs uint64

// Everything clashes with all needs, even with none.
const Everything = ^Needs(0)

// Clash reports whether two requests of one client have to keep their order.
func (n Needs) Clash(other Needs) bool { return n&other != 0 || n == Everything || other == Everything }

// ErrMustWait is the answer to a request that may not wait, and needs a line.
var ErrMustWait = errors.New("the request needs a bus")

// A Mistake is the cause of an exception if the request is at fault, and not the plant.
type Mistake struct{ Err error }

func (m Mistake) Error() string { return m.Err.Error() }
func (m Mistake) Unwrap() error { return m.Err }

// A Request is a PDU and the circumstances of its arrival.
type Request struct {
	Unit     uint8
	PDU      []byte // not empty
	Arrived  time.Time
	Client   string // names its connection
	Turn     Turn
	MayWrite bool

	MayWait  bool
	Presence Presence // counts only if it may wait
	// Sent, if not nil, is set just before a write goes to a device. If it is not set
	// after the client has gone, it never will.
	Sent *atomic.Bool
}

// A Turn says with whom a request shares a place in a line's round. Hosts take
// turns, and within a host so do its connections, which have one request queued
// each. On a crowded line a host's groups of connections also take turns, so that
// a flood of one kind leaves room for the others.
type Turn struct{ Host, Group string }

// A Presence says whether a request's client is still there.
//
// A client that has sent its last (FIN) may still listen. Its reads are answered,
// and so is a write that can go out at once. But a write that has had to wait, for
// whatever, may come after the client has given up and acted otherwise.
type Presence struct {
	listening, speaking context.Context
	waited              bool
}

// NewPresence returns the presence of a client that can be answered until
// listening is done, and sends requests until speaking is. Speaking must not last longer.
func NewPresence(listening, speaking context.Context) Presence {
	return Presence{listening: listening, speaking: speaking}
}

// Forever is the presence of whoever cannot leave.
var Forever = NewPresence(context.Background(), context.Background())

// Steady returns the presence for work on the client's behalf that its last request
// does not take back.
func (p Presence) Steady() Presence { return NewPresence(p.listening, p.listening) }

// Waited records that the request has had to wait.
func (p *Presence) Waited() { p.waited = true }

// Context is done once a read, or a write, is no longer to be sent.
func (p Presence) Context(write bool) context.Context {
	if write && p.waited {
		return p.speaking
	}
	return p.listening
}

// Leaving is closed once a write that has to wait from now on is no longer to be sent.
func (p Presence) Leaving() <-chan struct{} { return p.speaking.Done() }
