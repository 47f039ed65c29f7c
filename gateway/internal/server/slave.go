package server

import (
	"context"
	"errors"
	"slices"
	"sync"
	"sync/atomic"
	"time"

	"github.com/busloom/busloom/gateway/internal/service"
	"github.com/busloom/busloom/internal/config"
	"github.com/busloom/busloom/internal/logs"
	"github.com/busloom/busloom/internal/wire/modbus"
	"github.com/busloom/busloom/serialbus"
)

const (
	// maxFetching bounds the reads that go on after their master has had 06.
	maxFetching = 4
	// maxBroadcasts bounds the broadcasts that wait for their lines.
	maxBroadcasts = 16
	// exceptionLen is that of the longest frame with an exception, an ASCII one.
	exceptionLen = 11
)

// The causes of the exceptions that a slave gives when its master's time is up.
var (
	errOverdue     = errors.New("the bus has not served it within reply_within; see whether the device has a problem, else poll it, or raise reply_within and the client's timeout")
	errUnconfirmed = errors.New("the write was sent, but the device has not confirmed it within reply_within")
)

// A slave answers a master that sends serial frames. Those have no transaction id,
// so only the master's latest request may be answered. One goroutine calls its methods.
type slave struct {
	*client
	line    serialbus.Config
	framing framing
	hint    func(string)

	transaction uint16               // made up, so that a capture can pair the frames
	current     *exchange            // the latest request, until its reply has been sent
	fetching    []context.CancelFunc // of reads that have run out of time
	broadcasts  []chan struct{}      // each closed when it has been carried out
}

func newSlave(c *client, e config.Endpoint) *slave {
	return &slave{client: c, line: e.Line, framing: newFraming(e.Protocol), hint: func(text string) { c.server.log.Warn(text, "client", c.name) }}
}

// An exchange is a request and the one frame that answers it.
type exchange struct {
	client  *client
	request modbus.ADU
	cancel  context.CancelFunc
	settled chan struct{} // closed once it has its reply, or is to have none

	mu      sync.Mutex
	pdu     []byte
	cause   error  // of an exception
	frame   []byte // nil once it has been sent or dropped
	overdue bool   // it is a read that goes on
}

// settle gives the exchange its outcome, unless it has one.
func (e *exchange) settle(set func()) {
	e.mu.Lock()
	defer e.mu.Unlock()
	select {
	case <-e.settled:
	default:
		set()
		close(e.settled)
	}
}

// ready reports whether deliver would not wait.
func (e *exchange) ready() bool {
	select {
	case <-e.settled:
		return true
	default:
		return false
	}
}

// deliver waits for the reply and writes it, unless the master has spoken again.
func (e *exchange) deliver(write func(frame []byte)) {
	<-e.settled
	e.mu.Lock()
	defer e.mu.Unlock()
	if e.frame != nil {
		e.client.replied(e.request.PDU, modbus.ADU{Transaction: e.request.Transaction, Unit: e.request.Unit, PDU: e.pdu}, e.cause, time.Now())
		write(e.frame)
		e.frame = nil
	}
}

// interrupt is called when the master has spoken again. The pending reply is
// dropped, and nothing more is sent for its request.
func (s *slave) interrupt() {
	e := s.current
	if s.current = nil; e == nil {
		return
	}
	e.settle(func() {})
	e.mu.Lock()
	defer e.mu.Unlock()
	if e.frame = nil; !e.overdue {
		e.cancel()
		return
	}
	if s.fetching = append(s.fetching, e.cancel); len(s.fetching) > maxFetching {
		s.fetching[0]()
		s.fetching = slices.Delete(s.fetching, 0, 1)
	}
}

// take starts on a request. It returns nil if that gets no reply.
func (s *slave) take(f frame, arrived time.Time) *exchange {
	r := service.Request{Unit: f.unit, PDU: slices.Clone(f.pdu), Arrived: arrived}
	s.transaction++
	request := modbus.ADU{Transaction: s.transaction, Unit: r.Unit, PDU: r.PDU}
	s.heard(request, arrived)
	via := s.via.Load()
	if f.unit == 0 {
		s.broadcast(r, via)
		return nil
	}
	if !via.Admits(f.unit) || !s.server.answerer.Serves(f.unit) {
		return nil
	}
	parsed := s.note(r.PDU, arrived)
	ctx, cancel := context.WithCancel(s.gone)
	e := &exchange{client: s.client, request: request, cancel: cancel, settled: make(chan struct{})}
	s.current = e
	reply := func(pdu []byte, cause error) { e.pdu, e.cause, e.frame = pdu, cause, s.framing.encode(f.unit, pdu) }

	before := s.lastBroadcast()
	if before == nil {
		if pdu, cause := s.answerNow(r, nil); pdu != nil {
			e.settle(func() { reply(pdu, cause) })
			return e
		}
	}

	speaking, leave := context.WithCancel(ctx)
	stop := context.AfterFunc(s.finished, leave)
	r.Presence, r.Sent = service.NewPresence(ctx, speaking), new(atomic.Bool)
	timeUp := time.AfterFunc(time.Until(arrived.Add(s.answerTime(via))), func() {
		e.settle(func() {
			code, cause := modbus.DeviceBusy, errOverdue
			if e.overdue = !parsed.Changes(); !e.overdue {
				// From here on a write is either known to be sent, or never will be.
				if cancel(); r.Sent.Load() {
					code, cause = modbus.TargetSilent, errUnconfirmed
				}
			}
			reply(modbus.AppendException(nil, r.PDU[0], code), cause)
		})
	})
	go func() {
		defer logs.Contain(s.server.log, "a listener", func() {})
		defer stop()
		if before != nil {
			<-before
		}
		pdu, cause := s.answer(r)
		e.settle(func() { reply(pdu, cause) })
		timeUp.Stop()
	}()
	return e
}

// answerTime is how long a request may take, so that the master has an exception in time.
func (s *slave) answerTime(via *config.Listener) time.Duration {
	margin := min(lastCheck, via.ReplyWithin/40) + 5*time.Millisecond
	if s.line.Baud > 0 {
		margin += s.line.WireTime(exceptionLen)
	}
	return max(via.ReplyWithin-margin, via.ReplyWithin/2)
}

// broadcast carries a write out, in the order of the requests. Its master does not
// wait for it, so nothing that it says afterwards takes it back.
func (s *slave) broadcast(r service.Request, via *config.Listener) {
	parsed, err := modbus.ParseRequest(r.PDU)
	if err != nil || parsed.Write.Count == 0 || !via.Admits(0) && !via.Admits(s.server.config.Load().Unit) {
		return
	}
	s.note(r.PDU, r.Arrived)
	before := s.lastBroadcast()
	if len(s.broadcasts) >= maxBroadcasts {
		s.server.log.Warn("dropped a broadcast, since too many are waiting; have the client pause after each", "client", s.name)
		return
	}
	done := make(chan struct{})
	s.broadcasts, r.Presence = append(s.broadcasts, done), service.Forever
	go func() {
		defer close(done)
		defer logs.Contain(s.server.log, "a listener", func() {})
		if before != nil {
			<-before
		}
		_, _ = s.answer(r) // nobody is told the outcome
	}()
}

// lastBroadcast returns what is closed once all broadcasts so far are done, or nil if they are.
func (s *slave) lastBroadcast() chan struct{} {
	for len(s.broadcasts) > 0 {
		select {
		case <-s.broadcasts[0]:
			s.broadcasts = s.broadcasts[1:]
		default:
			return s.broadcasts[len(s.broadcasts)-1]
		}
	}
	return nil
}
