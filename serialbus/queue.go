package serialbus

import (
	"slices"
)

const (
	// maxQueued bounds the waiting requests of one client and priority, so that
	// a flood turns away only the flooder's own.
	maxQueued = 256
	// maxOvertakes is how often in a row a priority goes ahead of waiting lower
	// ones before they get a turn.
	maxOvertakes = 8
	// maxPassed is the same among the requests to a device with a MinInterval, whose
	// turns are few.
	maxPassed = 2
)

// A queue orders jobs by priority, and within a priority round-robin by client.
type queue struct {
	jobs      []*job
	turn      [Poll + 1]uint64 // of the job served last
	overtakes [Poll + 1]int
}

// push adds a job one turn behind its client's last, unless there is no room.
func (q *queue) push(j *job) bool {
	queued, last := 0, q.turn[j.Priority]
	for _, other := range q.jobs {
		if other.Priority == j.Priority && other.Client == j.Client {
			queued, last = queued+1, max(last, other.turn)
		}
	}
	if queued >= maxQueued {
		return false
	}
	j.turn = last + 1
	q.jobs = append(q.jobs, j)
	return true
}

// putBack returns a job to the front, for its retry.
func (q *queue) putBack(j *job) { q.jobs = slices.Insert(q.jobs, 0, j) }

// peek returns the job whose turn it is among the ready ones, or nil.
func (q *queue) peek(ready func(*job) bool) *job {
	var first [Poll + 1]*job
	var overdue *job
	for _, j := range q.jobs {
		if !ready(j) {
			continue
		}
		if j.urgent {
			return j
		}
		if best := first[j.Priority]; best == nil || j.turn < best.turn {
			first[j.Priority] = j
		}
		if j.passed >= maxPassed && (overdue == nil || j.passed > overdue.passed) {
			overdue = j
		}
	}
	next := first[Poll]
	for _, p := range [...]Priority{Read, Write} {
		if first[p] != nil && (next == nil || q.overtakes[p] < maxOvertakes) {
			next = first[p]
		}
	}
	if overdue != nil && next.station == overdue.station {
		return overdue
	}
	return next
}

// take removes a job to serve it, and reports whether it was still there.
func (q *queue) take(j *job) bool {
	if !q.remove(j) {
		return false
	}
	q.turn[j.Priority] = max(q.turn[j.Priority], j.turn)
	for _, other := range q.jobs {
		switch {
		case j.Device.MinInterval == 0 || other.station != j.station:
		case j.outranks(other):
			other.passed++
		case other.Priority == j.Priority: // its kind has had its turn
			other.passed = 0
		}
	}
	if j.Priority != Write {
		q.overtakes[Write] = 0
	}
	if j.Priority == Poll {
		q.overtakes[Read] = 0
	}
	if slices.ContainsFunc(q.jobs, j.outranks) {
		q.overtakes[j.Priority]++
	} else {
		q.overtakes[j.Priority] = 0
	}
	return true
}

func (j *job) outranks(other *job) bool {
	return j.Priority != other.Priority && (j.Priority == Write || other.Priority == Poll)
}

func (q *queue) remove(j *job) bool {
	i := slices.Index(q.jobs, j)
	if i >= 0 {
		q.jobs = slices.Delete(q.jobs, i, i+1)
	}
	return i >= 0
}
