//go:build linux

package main

import (
	"errors"
	"fmt"
	"math/rand/v2"
	"slices"
	"strings"
	"time"

	"github.com/busloom/busloom/internal/testbed"
)

// readBytes is the length of a ten-register read and its reply, and writeBytes
// that of a one-register write and its reply.
const readBytes, writeBytes = 8 + 25, 8 + 8

// A family is three modules at the addresses 1-3, and their config. Nobody is at address 4.
type family struct {
	name    string
	modules testbed.Responder
	device  string // keys
	source  string // of a rule
}

var (
	modbusModules = family{"Modbus", slaves(3), "", "holding.0, count: 1000"}
	textModules   = family{"text", func(request []byte) []testbed.Piece {
		if len(request) < 4 || request[len(request)-2] > '3' {
			return nil
		}
		return testbed.Say(">" + strings.Repeat("+01.234", 8) + "\r")
	}, `protocol: adam, points: { v: { count: 8, field: decimal, read: { send: "#{AA}", reply: ">{value}" } } }`, "v, type: float32"}
)

// onLine measures a gateway that has a family's addresses 1-4 as uncached units 1-4.
func (b *bench) onLine(baud int, f family, measure func(*server, *pacedLine) error) error {
	line, err := newPacedLine(baud, 0, f.modules)
	if err != nil {
		return err
	}
	defer line.close()
	devices, rules := "devices:\n", "map:\n"
	for a := 1; a <= 4; a++ {
		devices += fmt.Sprintf("  d%d: { bus: line, address: %[1]d, max_age: 0, %s }\n", a, f.device)
		rules += fmt.Sprintf("  - { unit: %d, at: holding.0, from: d%[1]d.%s }\n", a, f.source)
	}
	s, err := b.gateway(fmt.Sprintf("buses: { line: { port: %s, baud: %d, timeout: 200ms } }\n%s%s", line.slave.Name(), baud, devices, rules))
	if err != nil {
		return err
	}
	defer s.stop()
	return measure(s, line)
}

// apart gives each reader registers of its own, so that none share a transaction.
func apart(i int) (byte, int) { return byte(1 + i%3), 10 * i }

func (b *bench) wireLimit(baud int, goal float64) error {
	return b.onLine(baud, modbusModules, func(s *server, line *pacedLine) error {
		if _, err := b.readers(s, 4, b.length, apart); err != nil {
			return err
		}
		period, pause := line.timing()
		share := line.limit(readBytes).Seconds() / period.Seconds()
		b.report(fmt.Sprintf("Uncached reads, 4 clients, %d baud", baud), fmt.Sprintf("%.1f%% of the limit", 100*share),
			fmt.Sprintf("at least %.0f%%", 100*goal), share >= goal && pause >= line.silence,
			fmt.Sprintf("median %s, limit %s; shortest silence %s of %s", millis(period), millis(line.limit(readBytes)), millis(pause), millis(line.silence)))
		return nil
	})
}

func (b *bench) deadNeighbour(f family, goal float64) error {
	each := func(i int) (byte, int) { return byte(1 + i), 0 }
	return b.onLine(9600, f, func(s *server, _ *pacedLine) error {
		alone, err := b.readers(s, 3, b.length, each)
		if err != nil {
			return err
		}
		c, err := b.connect(s, 4, 3, 0, 10)
		if err != nil {
			return err
		}
		defer c.Close()
		go func() {
			for errors.Is(c.ask(), errException) {
				time.Sleep(10 * time.Millisecond)
			}
		}()
		const dying = 3 * time.Second
		first, err := b.readers(s, 3, dying, each)
		beside, later := b.readers(s, 3, 4*b.length, each)
		b.report("Three live "+f.name+" modules beside a dead one", fmt.Sprintf("%.1f%% of their throughput", 100*beside/alone),
			fmt.Sprintf("at least %.0f%%", 100*goal), beside >= goal*alone,
			fmt.Sprintf("%.1f of %.1f reads/s; %.0f%% in the first %v, while it goes offline", beside, alone, 100*first/alone, dying))
		return errors.Join(err, later)
	})
}

func (b *bench) lossyLine() error {
	line, err := newPacedLine(9600, 0, testbed.Losing(25, slaves(1)))
	if err != nil {
		return err
	}
	defer line.close()
	s, err := b.gateway(fmt.Sprintf("buses: { line: { port: %s, baud: 9600, passthrough: 1 } }", line.slave.Name()))
	if err != nil {
		return err
	}
	defer s.stop()
	c, err := b.connect(s, 1, 3, 0, 10)
	if err != nil {
		return err
	}
	defer c.Close()
	var times []time.Duration
	failed := 0
	for start := time.Now(); time.Since(start) < 2*b.length; {
		c.request[9] = byte(len(times)) // no two in a row are alike
		sent := time.Now()
		if err := c.ask(); errors.Is(err, errException) {
			failed++
		} else if err != nil {
			return err
		}
		times = append(times, time.Since(sent))
	}
	slowest := slices.Max(times)
	b.report("One request in 25 lost, default settings", fmt.Sprintf("slowest read %.2f of 1.2 s", slowest.Seconds()/1.2), "at most 1, none fails",
		failed == 0 && slowest <= 1200*time.Millisecond, fmt.Sprintf("%d of %d failed; slowest %s", failed, len(times), millis(slowest)))
	return nil
}

func (b *bench) writeUnderLoad() error {
	return b.onLine(9600, modbusModules, func(s *server, line *pacedLine) error {
		c, err := b.connect(s, 1, 6, 500, 7)
		if err != nil {
			return err
		}
		defer c.Close()
		load := make(chan error)
		go func() {
			_, err := b.readers(s, 16, b.length, apart)
			load <- err
		}()
		var times []time.Duration
		for start := time.Now(); err == nil && (times == nil || time.Since(start) < b.length); {
			time.Sleep(50*time.Millisecond + rand.N(line.limit(readBytes)))
			sent := time.Now()
			err = c.ask()
			times = append(times, time.Since(sent))
		}
		const goal = 75 * time.Millisecond
		both := line.limit(readBytes) + line.limit(writeBytes)
		b.report("A write while 16 clients saturate 9600 baud", fmt.Sprintf("%.2f of a read plus a write", median(times).Seconds()/both.Seconds()),
			"under 75 ms", median(times) < goal, fmt.Sprintf("median %s, slowest %s of %d; a read plus a write is %s", millis(median(times)), millis(slices.Max(times)), len(times), millis(both)))
		return errors.Join(err, <-load)
	})
}
