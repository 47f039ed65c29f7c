package port

import (
	"context"
	"fmt"
	"strconv"
	"sync/atomic"
	"testing"
	"testing/synctest"
	"time"
)

// counting returns a watch whose searches take a time, and find their own number.
func counting(takes time.Duration) *watch {
	var n atomic.Int64
	return &watch{search: func(ctx context.Context) []string {
		select {
		case <-time.After(takes):
		case <-ctx.Done():
		}
		return []string{strconv.FormatInt(n.Add(1), 10)}
	}}
}

func TestWatchRestsAndNeverWaitsLong(t *testing.T) {
	type call struct {
		after, waits time.Duration
		want         string
	}
	for takes, calls := range map[time.Duration][]call{
		time.Millisecond: {
			{0, time.Millisecond, "[1]"}, {searchInterval - 1, 0, "[1]"}, {1, 0, "[1]"}, {time.Second, 0, "[2]"},
			{time.Minute, 0, "[2]"}, {time.Minute, 0, "[3]"}, {time.Minute, 0, "[4]"},
		},
		5 * time.Second: {
			{0, firstSearchWait, "[]"}, {time.Second, 0, "[]"}, {5 * time.Second, 0, "[1]"},
			{490 * time.Second, 0, "[1]"}, {10 * time.Second, 0, "[1]"}, {6 * time.Second, 0, "[2]"}, {time.Hour, 0, "[2]"},
		},
	} {
		synctest.Test(t, func(t *testing.T) {
			w := counting(takes)
			defer w.stop() // or the bubble fails for the search that is left
			for i, c := range calls {
				time.Sleep(c.after)
				start := time.Now()
				if got := fmt.Sprint(w.latest()); got != c.want || time.Since(start) != c.waits {
					t.Errorf("searches of %v: call %d gave %s after %v, want %s after %v", takes, i, got, time.Since(start), c.want, c.waits)
				}
			}
		})
	}
}
