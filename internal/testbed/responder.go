package testbed

import (
	"slices"
	"sync"
	"testing"
	"time"
)

// A Responder is the modules of a line: it hears a frame and says what comes back.
type Responder func(request []byte) []Piece

// A Piece is bytes that arrive some time after the end of a request.
type Piece struct {
	After time.Duration
	Data  []byte
}

// prompt is the delay of a module that answers at once.
const prompt = 5 * time.Millisecond

// Say answers at once. An empty frame is silence.
func Say(frame string) []Piece { return SayAfter(prompt, frame) }

// SayAfter answers after a delay.
func SayAfter(delay time.Duration, frame string) []Piece {
	if frame == "" {
		return nil
	}
	return []Piece{{delay, Bytes(frame)}}
}

// Table answers the requests that it lists, any number of times, and no others.
func Table(replies map[string]string) Responder {
	return func(request []byte) []Piece { return Say(replies[Spell(request)]) }
}

// Together puts several modules on one line.
func Together(modules ...Responder) Responder {
	return func(request []byte) (pieces []Piece) {
		for _, m := range modules {
			pieces = append(pieces, m(request)...)
		}
		return pieces
	}
}

// Delayed makes a module slower.
func Delayed(by time.Duration, module Responder) Responder {
	return func(request []byte) []Piece {
		pieces := module(request)
		for i := range pieces {
			pieces[i].After += by
		}
		return pieces
	}
}

// Playback expects exactly these requests in this order, each followed by its
// reply. The test fails on any other request, and on steps that stay unused.
func Playback(t testing.TB, steps ...string) Responder {
	var mu sync.Mutex
	steps = slices.Clone(steps)
	t.Cleanup(func() {
		mu.Lock()
		defer mu.Unlock()
		if len(steps) > 0 {
			t.Errorf("the line never carried %q", steps[0])
		}
	})
	return func(request []byte) []Piece {
		mu.Lock()
		defer mu.Unlock()
		if len(steps) == 0 || !slices.Equal(request, Bytes(steps[0])) {
			t.Errorf("the line carried %q; the script goes on with %q", Spell(request), steps[:min(1, len(steps))])
			return nil
		}
		reply := steps[1]
		steps = steps[2:]
		return Say(reply)
	}
}

// OverTCP puts RTU modules behind a converter that speaks Modbus TCP or UDP.
func OverTCP(modules Responder) Responder {
	return func(adu []byte) []Piece {
		pieces := modules(Bytes(RTU(Hex(adu[6:]))))
		for i, p := range pieces {
			body := p.Data[:len(p.Data)-2]
			pieces[i].Data = slices.Concat(adu[:4], []byte{0, byte(len(body))}, body)
		}
		return pieces
	}
}
