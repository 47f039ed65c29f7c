//go:build linux

package main

import (
	"errors"
	"fmt"
	"sync"
	"time"
)

// followingManyDevices measures what poll: auto costs on the large map, with a client
// for each line that reads ten registers of each device in every cycle.
func (b *bench) followingManyDevices(speed speed, cycle, maxAge time.Duration) error {
	const lines, devices = 16, 31
	p, err := b.startPlant(lines, devices, speed, fmt.Sprintf("poll: auto, max_age: %v", maxAge))
	defer p.close()
	if err != nil {
		return err
	}
	cycles := max(int(b.length/cycle), 2)
	var running sync.WaitGroup
	results, errs := make([]result, lines), make([]error, lines+2)
	for i, line := range p.lines {
		var reads [][]byte
		for d := range devices {
			reads = append(reads, request(1, 3, (i*devices+d)*perDevice, 10))
		}
		work := inTurn(reads...)
		work.cycle = cycle
		running.Go(func() { results[i], errs[i] = b.repeat(p.server, line, work, 2+cycles) })
		time.Sleep(cycle / lines)
	}
	time.Sleep(learning * cycle)
	var after time.Duration
	before, _ := p.cpu() // the second call fails too
	time.Sleep(time.Duration(cycles) * cycle)
	after, errs[lines] = p.cpu()
	running.Wait()
	var memory float64
	memory, errs[lines+1] = p.peakMegabytes()
	var waits []time.Duration
	for _, r := range results {
		waits = append(waits, r.waits...)
	}
	perCycle := (after - before) / time.Duration(cycles)
	share := 100 * perCycle.Seconds() / cycle.Seconds()
	b.report(fmt.Sprintf("496 devices, poll: auto, %d baud, every %v", speed.baud, cycle), fmt.Sprintf("%.1f%% of a core", share), "under 10%, in 100 MB", share < 10 && memory < 100,
		fmt.Sprintf("%s a read; peak %.1f MB resident; a line's 31 reads take %s, and %.1f transactions", millis(perCycle/(lines*devices)), memory, millis(mean(waits)), results[0].transactions))
	return errors.Join(errs...)
}
