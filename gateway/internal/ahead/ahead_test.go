package ahead

import (
	"fmt"
	"testing"
	"time"
)

const ms = time.Millisecond

var epoch = time.Date(2000, 1, 1, 0, 0, 0, 0, time.UTC)

func at(milliseconds int) time.Time { return epoch.Add(time.Duration(milliseconds) * ms) }

func asked(times ...int) *Demand {
	d := &Demand{}
	for _, t := range times {
		d.Note("plc:1", "plc", at(t))
	}
	return d
}

func TestDue(t *testing.T) {
	const never = -1
	for name, c := range map[string]struct {
		demand           *Demand
		now, expiry      int
		earliest, latest int
	}{
		"one repeat is no rhythm":     {asked(0, 1000), 1100, 0, never, never},
		"just before the next beat":   {asked(0, 1000, 2000), 2100, 0, 2980, 3000},
		"a value that lasts the beat": {asked(0, 1000, 2000), 2100, 3200, 3980, 4000},
		"after one missed beat":       {asked(0, 1000, 2000), 3500, 0, 3980, 4000},
		"after two":                   {asked(0, 1000, 2000), 4100, 0, never, never},
		"a missed beat is no rhythm":  {asked(0, 1000, 2000, 4000, 5000), 5100, 0, 5980, 6000},
		"jitter":                      {asked(0, 950, 2020, 2930, 4010), 4100, 0, 4700, 4920},
		"a client that speeds up":     {asked(0, 1400, 2800, 4200, 5200), 5300, 0, 6180, 6200},
	} {
		due := c.demand.Due(at(c.now), at(c.expiry), 500*ms)
		if due.IsZero() != (c.earliest == never) || !due.IsZero() && (due.Before(at(c.earliest)) || due.After(at(c.latest))) {
			t.Errorf("%s: due at %v, want %d to %d ms", name, due.Sub(epoch), c.earliest, c.latest)
		}
	}
}

func TestConnectionsThatAskOnceShareTheirHostsRhythm(t *testing.T) {
	var d Demand
	for i := range 100 {
		d.Note(fmt.Sprint("plc:", i), "plc", at(1000*i))
	}
	if due := d.Due(at(99_100), epoch, 500*ms); due.Before(at(99_980)) || due.After(at(100_000)) || len(d.rhythms) > maxRhythms {
		t.Errorf("due at %v, with %d rhythms", due.Sub(epoch), len(d.rhythms))
	}
}

func TestFetchingForNothingEarnsARest(t *testing.T) {
	d := asked(0, 1000, 2000)
	d.Used(false)
	d.Used(false)
	beats := 0
	for ; d.Due(at(2100+1000*beats), epoch, 500*ms).IsZero() && beats < 100; beats++ {
		d.Note("plc:1", "plc", at(3000+1000*beats))
	}
	if beats != 4 {
		t.Errorf("it rested for %d beats", beats)
	}
}

func TestFirst(t *testing.T) {
	task := func(due, cost, maxAge int) Task[int] {
		return Task[int]{Due: at(due), Cost: time.Duration(cost) * ms, MaxAge: time.Duration(maxAge) * ms}
	}
	for name, c := range map[string]struct {
		tasks              []Task[int]
		index, from, start int
	}{
		"one":                  {[]Task[int]{task(1000, 50, 500)}, 0, 880, 930},
		"the earlier of two":   {[]Task[int]{task(1000, 50, 500), task(2000, 50, 500)}, 0, 880, 930},
		"three for one moment": {[]Task[int]{task(1000, 50, 430), task(1000, 50, 430), task(1000, 50, 430)}, 0, 800, 830},
		"one would be too old": {[]Task[int]{task(1000, 50, 120), task(1000, 50, 120), task(1000, 50, 120)}, 1, 890, 890},
		"little age to spare":  {[]Task[int]{task(1000, 50, 106)}, 0, 928, 930},
	} {
		if index, from, start := First(c.tasks); index != c.index || !from.Equal(at(c.from)) || !start.Equal(at(c.start)) {
			t.Errorf("%s: task %d from %v to %v, want %d from %d to %d ms", name, index, from.Sub(epoch), start.Sub(epoch), c.index, c.from, c.start)
		}
	}
	if index, _, _ := First([]Task[int]{task(1000, 50, 40)}); index != -1 {
		t.Error("a value that is too old when it comes is fetched")
	}
}
