//go:build linux

package main

import (
	"cmp"
	"errors"
	"fmt"
	"math/rand/v2"
	"strings"
	"sync"
	"time"
)

const (
	// learning is how many cycles pass before any is measured.
	learning = 6
	// noWait is less than any transaction at 9600 baud takes.
	noWait = 10 * time.Millisecond
)

// A job is what a PLC does in each cycle.
type job struct {
	steps  [][][]byte    // each is requests that are sent at once
	cycle  time.Duration // a second if zero
	jitter float64       // of the cycle, either way
}

// A result is a job's cycles.
type result struct {
	waits, ages  []time.Duration
	transactions float64 // a cycle
}

func (r result) String() string {
	return fmt.Sprintf("mean wait %s, mean age %.0f ms, %.1f transactions", millis(mean(r.waits)), 1000*mean(r.ages).Seconds(), r.transactions)
}

// repeat runs a job for some cycles after those of learning.
func (b *bench) repeat(s *server, line *pacedLine, j job, cycles int) (r result, err error) {
	c, err := b.connect(s, 0, 0, 0, 0)
	if err != nil {
		return r, err
	}
	defer c.Close()
	var before int
	for i := -learning; i < cycles; i++ {
		start := time.Now()
		for _, step := range j.steps {
			if err := c.askAtOnce(step); err != nil {
				return r, err
			}
		}
		if i < 0 {
			before = line.transactions()
		} else {
			r.waits, r.ages = append(r.waits, time.Since(start)), append(r.ages, line.age())
			r.transactions = float64(line.transactions()-before) / float64(1+i)
		}
		time.Sleep(time.Until(start.Add(time.Duration(float64(cmp.Or(j.cycle, time.Second)) * (1 + j.jitter*(2*rand.Float64()-1))))))
	}
	return r, nil
}

// A trial is a job on a gateway of its own, with lines at 9600 baud whose eight
// modules answer after 10 ms.
type trial struct {
	job
	config string // with PORT for each line's port
	result
}

func (b *bench) try(t *trial) (err error) {
	var line *pacedLine
	config := t.config
	for strings.Contains(config, "PORT") {
		if line, err = newPacedLine(9600, 10*time.Millisecond, slaves(8)); err != nil {
			return err
		}
		defer line.close()
		config = strings.Replace(config, "PORT", line.slave.Name(), 1)
	}
	s, err := b.gateway(config)
	if err != nil {
		return err
	}
	defer s.stop()
	t.result, err = b.repeat(s, line, t.job, int(4*b.length.Seconds()))
	return err
}

func eightModules(keys string) string {
	devices, rules := "devices:\n", "map:\n"
	for a := 1; a <= 8; a++ {
		devices += fmt.Sprintf("  d%d: { bus: a, address: %[1]d, %s }\n", a, keys)
		rules += fmt.Sprintf("  - { at: holding.%d, from: d%d.holding.0, count: 10 }\n", 10*(a-1), a)
		rules += fmt.Sprintf("  - { at: holding.%d, from: d%d.holding.20, count: 2 }\n", 100+2*(a-1), a)
	}
	return "buses: { a: { port: PORT, baud: 9600 } }\n" + devices + rules
}

func withHoles(maxGap string) string {
	config := "buses: { a: { port: PORT, baud: 9600 } }\ndevices: { d: { bus: a, address: 1, max_gap: " + maxGap + " } }\nmap:\n"
	for i := range 20 {
		config += fmt.Sprintf("  - { at: holding.%d, from: d.holding.%d }\n", i, 3*i)
	}
	return config
}

func inTurn(requests ...[]byte) (j job) {
	for _, r := range requests {
		j.steps = append(j.steps, [][]byte{r})
	}
	return j
}

// sparingTheWire measures each key against the same work without it, all at the same time.
func (b *bench) sparingTheWire() error {
	read, write := request(1, 3, 0, 80), request(1, 16, 100, 16, append([]byte{32}, make([]byte, 32)...)...)
	var singles, four [][]byte
	for i := range 20 {
		singles = append(singles, request(1, 3, i, 1))
	}
	fourLines := "buses:\n"
	for i := range 4 {
		four, fourLines = append(four, request(byte(1+i), 3, 0, 10)), fourLines+fmt.Sprintf("  b%d: { port: PORT, baud: 9600, passthrough: %d }\n", i, 1+i)
	}
	const passing = "buses: { a: { port: PORT, baud: 9600, passthrough: 1, poll: %s } }"
	var trials []*trial
	add := func(j job, config string) *trial {
		trials = append(trials, &trial{job: j, config: config})
		return trials[len(trials)-1]
	}
	wide, wideAhead := add(inTurn(read), eightModules("")), add(inTurn(read), eightModules("poll: auto"))
	jittery := add(job{steps: wide.steps, jitter: 0.1}, wideAhead.config)
	both, bothAhead := add(inTurn(write, read), wide.config), add(inTurn(write, read), eightModules("poll: auto, write_refresh: 1m"))
	single, singleAhead := add(inTurn(singles...), fmt.Sprintf(passing, "off")), add(inTurn(singles...), fmt.Sprintf(passing, "auto"))
	one, sideBySide := add(inTurn(four[3]), fourLines), add(job{steps: [][][]byte{four}}, fourLines)
	best, spanning := add(inTurn(request(1, 3, 0, 20)), withHoles("2")), add(inTurn(request(1, 3, 0, 20)), withHoles("auto"))

	var running sync.WaitGroup
	errs := make([]error, len(trials))
	for i, t := range trials {
		running.Go(func() { errs[i] = b.try(t) })
		time.Sleep(time.Second / time.Duration(len(trials))) // so that they do not all want the processor at once
	}
	if running.Wait(); errors.Join(errs...) != nil {
		return errors.Join(errs...)
	}

	ratio := func(t, to *trial) float64 { return mean(t.waits).Seconds() / mean(to.waits).Seconds() }
	spared := func(work string, t, plain *trial, transactions float64) {
		b.report(work, fmt.Sprintf("%.2f%% of the wire time", 100*ratio(t, plain)), fmt.Sprintf("under 2%%, %.0f transactions", transactions),
			ratio(t, plain) < 0.02 && t.transactions <= transactions, fmt.Sprintf("%v; without: %v", t.result, plain.result))
	}
	times := func(work, of string, t, to *trial) {
		b.report(work, fmt.Sprintf("%.2f times %s", ratio(t, to), of), "at most 1.15", ratio(t, to) <= 1.15, t.String())
	}
	spared("80 registers of 8 modules, poll: auto", wideAhead, wide, 9)
	share := promptShare(jittery.waits)
	b.report("  with 10% jitter", fmt.Sprintf("%.0f%% do not wait", 100*share), "at least 95%", share >= 0.95, jittery.String())
	spared("  after 16 unchanged outputs, write_refresh", bothAhead, both, 9)
	spared("20 registers one by one, passed through", singleAhead, single, 2)
	times("Four requests at once, to four lines", "one transaction", sideBySide, one)
	times("20 values with holes, max_gap: auto", "the best plan", spanning, best)
	return nil
}

func promptShare(waits []time.Duration) float64 {
	prompt := 0
	for _, wait := range waits {
		if wait < noWait {
			prompt++
		}
	}
	return float64(prompt) / float64(len(waits))
}

// followingManyDevices has a client for each line read ten registers of each of its devices.
