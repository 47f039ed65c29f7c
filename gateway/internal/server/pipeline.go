package server

import (
	"bytes"
	"slices"
	"sync"
	"time"

	"github.com/busloom/busloom/gateway/internal/service"
	"github.com/busloom/busloom/internal/logs"
	"github.com/busloom/busloom/internal/wire/modbus"
)

const (
	// maxPipelined bounds the requests that wait on one connection.
	maxPipelined = 256
	// A client that pauses for thinkTime between a reply and its next request is
	// polling at its own pace, not as fast as the line allows.
	thinkTime = 20 * time.Millisecond
)

// A pipeline answers a client whose requests have transaction ids, in their order.
// The goroutine that reads them answers those that need no line. The others get
// goroutines of their own, so that the first can go on noting when each request
// arrives, and when the client leaves. Reads run side by side where they need
// different lines, and a write runs alone.
type pipeline struct {
	*client
	write func(replies []byte, now time.Time) // called by one goroutine at a time

	mu        sync.Mutex
	backlog   []*queued
	lastReply time.Time // to a request that needed a line
	working   sync.WaitGroup

	pdu     [modbus.MaxPDU]byte // for the replies that are given at once
	sending sync.Mutex
}

type queued struct {
	service.Request
	transaction    uint16
	needs          service.Needs // known once another is beside it
	known, started bool
	reply          []byte // a PDU; nil until it is answered
	cause          error  // of an exception
}

// waiting is the length of the backlog.
func (p *pipeline) waiting() int {
	p.mu.Lock()
	defer p.mu.Unlock()
	return len(p.backlog)
}

// has reports whether the very same request is waiting for its reply.
func (p *pipeline) has(adu modbus.ADU) bool {
	p.mu.Lock()
	defer p.mu.Unlock()
	return slices.ContainsFunc(p.backlog, func(q *queued) bool {
		return q.transaction == adu.Transaction && q.Unit == adu.Unit && bytes.Equal(q.PDU, adu.PDU)
	})
}

// take appends the reply to a request if it can be given at once, and else queues it.
func (p *pipeline) take(adu modbus.ADU, arrived time.Time, replies []byte) []byte {
	p.note(adu.PDU, arrived)
	p.heard(adu, arrived)
	r := queued{Request: service.Request{Unit: adu.Unit, PDU: adu.PDU, Arrived: arrived}, transaction: adu.Transaction}
	var reply []byte
	switch waiting := p.waiting(); {
	case waiting >= maxPipelined:
		reply = modbus.AppendException(p.pdu[:0], r.PDU[0], modbus.DeviceBusy)
	case waiting > 0:
	case p.via.Load().Admits(r.Unit):
		reply, r.cause = p.answerNow(r.Request, p.pdu[:0])
	}
	if reply != nil {
		return p.appendReply(replies, &r, reply, arrived)
	}
	replies = p.send(replies, arrived) // so that they stay ahead of r's
	p.enqueue(r)
	return replies
}

// enqueue adds r to the backlog.
func (p *pipeline) enqueue(r queued) {
	r.PDU, r.Presence = slices.Clone(r.PDU), service.NewPresence(p.gone, p.finished)
	p.mu.Lock()
	defer p.mu.Unlock()
	behind := len(p.backlog) > 0
	switch {
	case behind:
		r.Presence.Waited()
	case p.requests.Load() == 1:
		r.Turn.Group = " new"
	case r.Arrived.Sub(p.lastReply) >= thinkTime:
		r.Turn.Group = " paced"
	}
	p.backlog = append(p.backlog, &r)
	p.startReady()
}

// startReady starts the requests that clash with no unanswered one before them.
// The caller holds the lock.
func (p *pipeline) startReady() {
	var taken service.Needs
	first := true
	for _, r := range p.backlog {
		if r.reply != nil {
			continue
		}
		if !r.known && len(p.backlog) > 1 {
			r.needs, r.known = p.server.answerer.Needs(r.Unit, r.PDU), true
		}
		if !r.started && (first || !r.needs.Clash(taken)) && p.gone.Err() == nil {
			r.started = true
			p.working.Go(func() { p.work(r) })
		}
		if taken, first = taken|r.needs, false; taken == service.Everything {
			return
		}
	}
}

// work answers r, and sends the replies whose turn has come.
func (p *pipeline) work(r *queued) {
	defer logs.Contain(p.server.log, "a connection", p.drop)
	pdu := modbus.AppendException(nil, r.PDU[0], modbus.PathUnavailable)
	if p.via.Load().Admits(r.Unit) {
		pdu, r.cause = p.answer(r.Request)
	}

	// The backlog shrinks before the client can react to a reply, and no later reply
	// can slip in between.
	p.sending.Lock()
	defer p.sending.Unlock()
	now := time.Now()
	var answered []*queued
	p.mu.Lock()
	for r.reply = pdu; len(p.backlog) > 0 && p.backlog[0].reply != nil; {
		answered = append(answered, p.backlog[0])
		p.backlog, p.lastReply = slices.Delete(p.backlog, 0, 1), now
	}
	p.startReady()
	p.mu.Unlock()
	for _, r := range answered {
		p.write(p.appendReply(nil, r, r.reply, now), now)
	}
}

func (p *pipeline) appendReply(dst []byte, r *queued, pdu []byte, now time.Time) []byte {
	reply := modbus.ADU{Transaction: r.transaction, Unit: r.Unit, PDU: pdu}
	p.replied(r.PDU, reply, r.cause, now)
	return reply.Append(dst)
}

// send writes whole replies, and returns the emptied buffer.
func (p *pipeline) send(replies []byte, now time.Time) []byte {
	if len(replies) > 0 {
		p.sending.Lock()
		p.write(replies, now)
		p.sending.Unlock()
	}
	return replies[:0]
}
