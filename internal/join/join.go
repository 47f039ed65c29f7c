// Package join plans which reads of a Modbus device go in one request, and learns
// which addresses a request must not span. It does no I/O and reads no clock.
package join

import (
	"cmp"
	"slices"
	"time"

	"github.com/busloom/busloom/mapping"
)

// maxKnown bounds the answered, and the refused, requests that are remembered.
const maxKnown = 64

// Limits are what a device's requests have to keep to.
type Limits struct {
	MaxRegisters, MaxBits int // 0 for those of Modbus
	// Cost, if not nil, allows spanning holes: it is the time that a request takes.
	Cost func(mapping.Query) time.Duration
}

// allow reports whether two neighbours are better read as joined.
func (l *Limits) allow(a, b, joined mapping.Query) bool {
	at, count := joined.Span()
	limit := l.MaxRegisters
	if at.Table.Bits() {
		limit = l.MaxBits
	}
	if limit > 0 && count > limit {
		return false
	}
	return start(b) <= end(a) || l.Cost != nil && l.Cost(joined) < l.Cost(a)+l.Cost(b)
}

func start(q mapping.Query) int {
	at, _ := q.Span()
	return int(at.Index)
}

func end(q mapping.Query) int {
	_, count := q.Span()
	return start(q) + count
}

// Knowledge is what a device has made of the requests so far. The zero value knows nothing.
type Knowledge struct {
	answered []mapping.Query // none covers another
	refused  []mapping.Query // likewise
}

// Answered records that the device has answered q.
func (k *Knowledge) Answered(q mapping.Query) {
	if !k.HasAnswered(q) {
		k.answered = remember(slices.DeleteFunc(k.answered, q.Covers), q)
	}
	k.refused = slices.DeleteFunc(k.refused, q.Covers)
}

// HasAnswered reports whether the device has answered a request that covers q.
func (k *Knowledge) HasAnswered(q mapping.Query) bool {
	return slices.ContainsFunc(k.answered, func(known mapping.Query) bool { return known.Covers(q) })
}

// Refused records that the device has refused or ignored q.
func (k *Knowledge) Refused(q mapping.Query) {
	wider := func(known mapping.Query) bool { return known.Covers(q) }
	k.answered = slices.DeleteFunc(k.answered, wider)
	if !slices.ContainsFunc(k.refused, q.Covers) {
		k.refused = remember(slices.DeleteFunc(k.refused, wider), q)
	}
}

func remember(known []mapping.Query, q mapping.Query) []mapping.Query {
	return slices.Delete(append(known, q), 0, max(len(known)+1-maxKnown, 0))
}

// Plan returns requests of which each of reads is covered by one.
//
// A request that was refused is cut in the middle of the places that may have been
// the cause. The halves are answered or refused in turn, so the cut moves to the
// hole that is to blame, and all else is joined again.
func (k *Knowledge) Plan(reads []mapping.Query, limits Limits) (requests []mapping.Query) {
	reads = slices.Clone(reads)
	slices.SortStableFunc(reads, func(a, b mapping.Query) int {
		p, _ := a.Span()
		q, _ := b.Span()
		return cmp.Or(cmp.Compare(p.Table, q.Table), a.RegisterBytes()-b.RegisterBytes(), start(a)-start(b), end(b)-end(a))
	})
	reads = slices.Compact(reads)
	cut := k.cuts(reads)
	for i, q := range reads {
		if i > 0 {
			last := &requests[len(requests)-1]
			if joined, ok := last.Join(q); ok && !cut[i] && limits.allow(*last, q, joined) {
				*last = joined
				continue
			}
		}
		requests = append(requests, q)
	}
	return requests
}

// reachAcross reports whether some request that is made of reads could cover q.
func reachAcross(reads []mapping.Query, q mapping.Query) bool {
	var before, behind bool
	for _, read := range reads {
		if _, alike := q.Join(read); alike {
			before, behind = before || start(read) <= start(q), behind || end(read) >= end(q)
		}
	}
	return before && behind
}

// cuts says of each of the sorted reads whether it has to start a request.
func (k *Knowledge) cuts(reads []mapping.Query) []bool {
	cut := make([]bool, len(reads)+1)
	var choices [][]int
	for _, refused := range k.refused {
		for i, q := range reads {
			if q.Covers(refused) { // by itself it takes no other down
				cut[i], cut[i+1] = true, true
			}
		}
		if suspects := k.suspects(reads, refused); suspects != nil && reachAcross(reads, refused) {
			choices = append(choices, suspects)
		}
	}
	// A cut that is certain may explain other refusals too.
	slices.SortStableFunc(choices, func(a, b []int) int { return len(a) - len(b) })
	for _, suspects := range choices {
		if !slices.ContainsFunc(suspects, func(i int) bool { return cut[i] }) {
			cut[suspects[len(suspects)/2]] = true
		}
	}
	return cut
}

// suspects returns those of the sorted reads whose seam with the one before may have
// caused a refusal.
func (k *Knowledge) suspects(reads []mapping.Query, refused mapping.Query) []int {
	var seams, untried []int
	for i := 1; i < len(reads); i++ {
		before, q := reads[i-1], reads[i]
		_, alike := refused.Join(q)
		if pair, ok := before.Join(q); ok && alike && start(q) < end(refused) && end(before) > start(refused) {
			if seams = append(seams, i); !k.HasAnswered(pair) {
				untried = append(untried, i)
			}
		}
	}
	if untried == nil { // so it was the length
		return seams
	}
	return untried
}
