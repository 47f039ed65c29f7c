package join

import (
	"fmt"
	"slices"
	"testing"
	"time"

	"pgregory.net/rapid"

	"github.com/busloom/busloom/internal/testbed/property"
	"github.com/busloom/busloom/mapping"
)

func holding(start, count int) mapping.Query {
	return mapping.NewQuery(mapping.Address{Table: mapping.Holding, Index: uint16(start)}, count)
}

// at9600 is the time of a read with a response time of 10 ms: 13 characters, two
// silences and two characters for each register.
func at9600(q mapping.Query) time.Duration {
	return 10*time.Millisecond + time.Duration(20+2*(end(q)-start(q)))*time.Second/960
}

func spelt(requests []mapping.Query) (text string) {
	for _, q := range requests {
		at, count := q.Span()
		text += fmt.Sprintf("%s+%d ", at, count)
	}
	return text
}

func TestPlan(t *testing.T) {
	input := mapping.NewQuery(mapping.Address{Table: mapping.Input, Index: 2}, 1)
	for _, c := range []struct {
		reads  []mapping.Query
		limits Limits
		want   string
	}{
		{[]mapping.Query{holding(2, 2), holding(0, 2), holding(1, 1), holding(5, 1)}, Limits{}, "holding.0+4 holding.5+1 "},
		{[]mapping.Query{holding(0, 2), holding(2, 2), holding(4, 2)}, Limits{MaxRegisters: 5}, "holding.0+4 holding.4+2 "},
		{[]mapping.Query{holding(0, 100), holding(100, 26)}, Limits{}, "holding.0+100 holding.100+26 "},
		{[]mapping.Query{holding(0, 1), holding(15, 1), holding(31, 1)}, Limits{Cost: at9600}, "holding.0+16 holding.31+1 "}, // a transaction is worth 14.8 registers
	} {
		if got := spelt(new(Knowledge).Plan(c.reads, c.limits)); got != c.want {
			t.Errorf("%sgives %s, want %s", spelt(c.reads), got, c.want)
		}
	}
	if got := new(Knowledge).Plan([]mapping.Query{holding(1, 1), input}, Limits{Cost: at9600}); len(got) != 2 {
		t.Errorf("two tables give %s", spelt(got))
	}
}

func TestPlanSettlesOnCutsAtTheRefusedHolesAlone(t *testing.T) {
	property.Check(t, func(t *rapid.T) {
		var reads []mapping.Query
		var missing []int
		for i := range rapid.IntRange(2, 40).Draw(t, "reads") {
			if reads = append(reads, holding(3*i, 2)); i > 0 && rapid.IntRange(0, 5).Draw(t, "hole") == 0 {
				missing = append(missing, 3*i-1)
			}
		}
		var known Knowledge
		for round, settled := 0, false; !settled; round++ {
			if round > 2*len(reads) {
				t.Fatalf("no end after %d rounds", round)
			}
			plan := known.Plan(reads, Limits{Cost: at9600})
			for _, read := range reads {
				if !slices.ContainsFunc(plan, func(q mapping.Query) bool { return q.Covers(read) }) {
					t.Fatalf("%sleaves a read out", spelt(plan))
				}
			}
			for _, q := range plan {
				if slices.ContainsFunc(missing, func(n int) bool { return q.Covers(holding(n, 1)) }) {
					known.Refused(q)
				} else {
					known.Answered(q)
				}
			}
			if settled = slices.Equal(plan, known.Plan(reads, Limits{Cost: at9600})); settled && len(plan) != 1+len(missing) {
				t.Fatalf("with %v missing it settles on %s", missing, spelt(plan))
			}
		}
	})
}

func TestKnowledgeIsBounded(t *testing.T) {
	var known Knowledge
	for i := range 1000 {
		known.Answered(holding(10*i, 2))
		known.Refused(holding(10*i+5, 2))
	}
	if len(known.answered) > maxKnown || len(known.refused) > maxKnown {
		t.Errorf("%d and %d requests are remembered", len(known.answered), len(known.refused))
	}
}
