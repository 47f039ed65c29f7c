package ahead

import (
	"slices"
	"time"
)

// Where its value's age allows, a fetch is planned sooner than needed by guard, and may
// start sooner than that by leeway.
const (
	guard  = 20 * time.Millisecond
	leeway = 50 * time.Millisecond
)

// A Task is a fetch that a line has to make ahead of a client.
type Task[W any] struct {
	Work   W
	Due    time.Time     // by when its value has to be there
	Cost   time.Duration // for which it holds the line
	MaxAge time.Duration // for which its value serves, from its start
}

// First returns the index of the task to do first, and when to start it so that all are
// in time. If its value has age to spare, it may start from a little earlier on, so that
// a run of tasks which are a bit quicker than planned does not stop after each.
//
// The tasks are sorted by Due. Those that the line could fit only too early for their
// values to serve are left out; the index is -1 if that is all of them.
func First[W any](tasks []Task[W]) (index int, from, start time.Time) {
	index = -1
	var slack time.Duration // that the earliest planned value has in its age
	for i, t := range slices.Backward(tasks) {
		end := t.Due
		if index >= 0 && start.Before(end) {
			end = start
		}
		if age := t.Due.Sub(end) + t.Cost; age < t.MaxAge {
			index, start, slack = i, end.Add(-t.Cost), t.MaxAge-age
		}
	}
	early := min(guard, slack/2)
	start = start.Add(-early)
	return index, start.Add(-min(leeway, (slack-2*early)/8)), start
}
