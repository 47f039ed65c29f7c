package testbed

import (
	"sync"
	"time"
)

// Queueing makes a module need so long for each request that it answers. What it
// hears meanwhile waits its turn, as in a program that reads a port's buffer.
func Queueing(need time.Duration, module Responder) Responder { return busy(need, false, module) }

// Deaf makes a module need so long for each request that it answers, and hear
// nothing meanwhile.
func Deaf(need time.Duration, module Responder) Responder { return busy(need, true, module) }

func busy(need time.Duration, deaf bool, module Responder) Responder {
	var mu sync.Mutex
	var free time.Time
	return func(request []byte) []Piece {
		mu.Lock()
		defer mu.Unlock()
		backlog := max(time.Until(free), 0)
		if deaf && backlog > 0 {
			return nil
		}
		pieces := Delayed(backlog+need-prompt, module)(request)
		if len(pieces) > 0 {
			free = time.Now().Add(backlog + need)
		}
		return pieces
	}
}

// Sleeping makes a module fall asleep when the line has been quiet for so long.
// The first frame only wakes it.
func Sleeping(after time.Duration, module Responder) Responder {
	var mu sync.Mutex
	var last time.Time
	return func(request []byte) []Piece {
		mu.Lock()
		defer mu.Unlock()
		asleep := time.Since(last) > after
		if last = time.Now(); asleep {
			return nil
		}
		return module(request)
	}
}

// Losing makes the line lose every n-th request.
func Losing(n int, modules Responder) Responder {
	var mu sync.Mutex
	count := 0
	return func(request []byte) []Piece {
		mu.Lock()
		defer mu.Unlock()
		if count++; count%n == 0 {
			return nil
		}
		return modules(request)
	}
}
