//go:build linux

package main

import (
	"errors"
	"fmt"
	"slices"
	"strings"
	"time"
)

// rounds is how often the servers take turns. The machine's noise then hits them alike.
const rounds = 30

// A plant is a gateway and its lines.
type plant struct {
	*server
	lines     []*pacedLine
	registers int
}

// A speed is that of a line and of its modules.
type speed struct {
	baud     int
	response time.Duration
}

var usual, fast = speed{9600, 10 * time.Millisecond}, speed{baud: 115200}

// perDevice registers are mapped of each device, by a rule for every ten.
const perDevice = 101

func (b *bench) startPlant(lines, devicesPerLine int, speed speed, keys string) (*plant, error) {
	p := &plant{}
	var buses, devices, rules strings.Builder
	for i := range lines {
		line, err := newPacedLine(speed.baud, speed.response, slaves(devicesPerLine))
		if err != nil {
			return p, err
		}
		p.lines = append(p.lines, line)
		fmt.Fprintf(&buses, "  b%d: { port: %s, baud: %d, timeout: 2s }\n", i, line.slave.Name(), speed.baud)
		for a := 1; a <= devicesPerLine; a++ {
			fmt.Fprintf(&devices, "  d%d_%d: { bus: b%[1]d, address: %[2]d, %s, points: { t: { at: input.0, count: %d, type: int16, scale: 0.1 } } }\n", i, a, keys, perDevice)
			for channel := 0; channel < perDevice; channel += 10 {
				count := min(10, perDevice-channel)
				fmt.Fprintf(&rules, "  - { at: holding.%d, from: d%d_%d.t.%d, count: %d, type: int16, scale: 10 }\n", p.registers, i, a, channel, count)
				p.registers += count
			}
		}
	}
	var err error
	p.server, err = b.gateway(fmt.Sprintf("buses:\n%sdevices:\n%smap:\n%s", &buses, &devices, &rules))
	return p, err
}

func (p *plant) close() {
	if p.server != nil {
		p.stop()
	}
	for _, line := range p.lines {
		line.close()
	}
}

// A sample is one server's turn.
type sample struct{ rate, cost float64 } // reads a second, and processor seconds a read

// sample spreads 64 readers over a server's registers.
func (b *bench) sample(s *server, registers int) (sample, error) {
	before, _ := s.cpu() // the second call fails too
	start := time.Now()
	rate, err := b.readers(s, 64, b.length/rounds, func(i int) (byte, int) { return 1, i * (registers - 10) / 64 })
	after, cpuErr := s.cpu()
	return sample{rate, (after - before).Seconds() / time.Since(start).Seconds() / rate}, errors.Join(err, cpuErr)
}

func (b *bench) cachedReads() error {
	small, err := b.startPlant(1, 1, fast, "max_age: 1h")
	defer small.close()
	if err != nil {
		return err
	}
	large, err := b.startPlant(16, 31, fast, "max_age: 1h")
	defer large.close()
	if err != nil {
		return err
	}
	baseline, err := b.libmodbus()
	if err == nil {
		defer baseline.stop()
	} else if !errors.Is(err, errNoLibmodbus) {
		return err
	}

	var ours, theirs, speedups, costs []float64
	for round := range 1 + rounds {
		onSmall, errSmall := b.sample(small.server, small.registers)
		onLarge, errLarge := b.sample(large.server, large.registers)
		var onBaseline sample
		var errBaseline error
		if baseline != nil {
			onBaseline, errBaseline = b.sample(baseline, 100)
		}
		if err := errors.Join(errSmall, errLarge, errBaseline); err != nil {
			return err
		}
		if round > 0 { // the first fills the caches
			ours, theirs = append(ours, onSmall.rate), append(theirs, onBaseline.rate)
			speedups, costs = append(speedups, onSmall.rate/onBaseline.rate), append(costs, onLarge.cost/onSmall.cost)
		}
	}

	const work, goal = "Cached reads, 64 clients, metrics on", "at least 1.2"
	if baseline == nil {
		b.results.Add(work, errNoLibmodbus.Error(), goal, "-", fmt.Sprintf("%.0f reads/s", median(ours)))
	} else {
		b.report(work, fmt.Sprintf("%.2f times libmodbus", median(speedups)), goal, median(speedups) >= 1.2,
			fmt.Sprintf("%.0f against %.0f reads/s; from %.2f to %.2f in single turns", median(ours), median(theirs), slices.Min(speedups), slices.Max(speedups)))
	}
	smallMemory, errSmall := small.peakMegabytes()
	largeMemory, errLarge := large.peakMegabytes()
	b.report("  its memory", fmt.Sprintf("%.2f of 30 MB", smallMemory/30), "at most 1", smallMemory <= 30, fmt.Sprintf("peak %.1f MB resident", smallMemory))
	b.report(fmt.Sprintf("16 lines, 496 devices, %d registers", large.registers), fmt.Sprintf("starts in %.2f of 1 s", large.startup.Seconds()), "under 1", large.startup < time.Second, "")
	b.report("  its memory", fmt.Sprintf("%.2f of 100 MB", largeMemory/100), "under 1", largeMemory < 100, fmt.Sprintf("peak %.1f MB resident", largeMemory))
	b.report("  a cached read's processor time", fmt.Sprintf("%.2f times a small map's", median(costs)), "at most 1.2", median(costs) <= 1.2, "")
	return errors.Join(errSmall, errLarge)
}

func (b *bench) idle() error {
	p, err := b.startPlant(16, 31, fast, "max_age: 1h")
	defer p.close()
	if err != nil {
		return err
	}
	time.Sleep(time.Second) // the start is over
	before, _ := p.cpu()    // the second call fails too
	time.Sleep(b.length)
	after, err := p.cpu()
	share := 100 * (after - before).Seconds() / b.length.Seconds()
	b.report("Idle, 16 lines, nothing polled", fmt.Sprintf("%.3f%% of a core", share), "under 0.5%", share < 0.5, "")
	return err
}
