package ahead

import (
	"slices"
	"time"
)

// guard is how much sooner than needed a fetch is planned, where its value's age allows.
const guard = 20 * time.Millisecond

// A Task is a fetch that a line has to make ahead of a client.
type Task struct {
	Due    time.Time     // by when its value has to be there
	Cost   time.Duration // for which it holds the line
	MaxAge time.Duration // for which its value serves, from its start
}

// First returns the index of the task to do first, and the latest time to start it
// so that all are in time. Tasks that the line could fit only too early for their
// values to serve are left out; the index is -1 if that is all of them.
func First(tasks []Task) (index int, start time.Time) {
	order := make([]int, len(tasks))
	for i := range order {
		order[i] = i
	}
	slices.SortStableFunc(order, func(a, b int) int { return tasks[a].Due.Compare(tasks[b].Due) })

	index = -1
	var slack time.Duration // that the earliest planned value has in its age
	for _, i := range slices.Backward(order) {
		t, end := tasks[i], tasks[i].Due
		if index >= 0 && start.Before(end) {
			end = start
		}
		if age := t.Due.Sub(end) + t.Cost; age < t.MaxAge {
			index, start, slack = i, end.Add(-t.Cost), t.MaxAge-age
		}
	}
	return index, start.Add(-min(guard, slack/2))
}
