package gateway

import (
	"fmt"
	"strings"
	"testing"
	"time"

	"github.com/busloom/busloom/internal/testbed"
)

func TestEachDeviceHasItsOwnTimeout(t *testing.T) {
	const config = `
buses: { a: { port: A, retries: 0 } }
devices: { quick: { bus: a, address: 1, timeout: 40ms, unit: 1 }, slow: { bus: a, address: 2, timeout: 900ms, unit: 2 } }`
	withRig(t, config, func(r *rig) {
		c := r.connect()
		between(t, "the quick timeout", c.expect(read10, "83 0B"), 48*ms, 55*ms)
		between(t, "the slow timeout", c.expect("02 03 00 0A 00 01", "83 0B"), 908*ms, 915*ms)
		r.a.Respond(testbed.Delayed(880*ms, (&testbed.Slave{Address: 2}).Respond))
		c.expect("02 03 00 0A 00 01", "03 02 07 DA")
	})
}

func TestWireTimeNeedsNoTuning(t *testing.T) {
	withRig(t, "buses: { a: { port: A, baud: 1200, timeout: 50ms, retries: 0, passthrough: 1 } }", func(r *rig) {
		r.a.Respond(func([]byte) []testbed.Piece {
			return inPieces(rtu("01 03 FA"+strings.Repeat("0007", 125)), 1, time.Second/120)
		})
		r.connect().expect("01 03 00 00 00 7D", "03 FA"+strings.Repeat(" 00 07", 125))

		r.slave()
		r.connect().expect("01 10 00 00 00 7B F6"+strings.Repeat("0007", 123), "10 00 00 00 7B")
	})
}

func TestSilenceBeforeARequest(t *testing.T) {
	const us = time.Microsecond
	for keys, want := range map[[2]string]time.Duration{
		{"baud: 9600", ""}:               3646 * us, // 3.5 characters of 10 bits
		{"baud: 19200", ""}:              1823 * us,
		{"baud: 9600, format: 8E2", ""}:  4375 * us, // of 12 bits
		{"baud: 115200", ""}:             1750 * us,
		{"baud: 9600, gap: 10ms", ""}:    13646 * us,
		{"baud: 9600", "silence: 4"}:     4167 * us,
		{"", "min_interval: 100ms"}:      100 * ms,
		{"", "min_interval: 1ms"}:        3646 * us,
		{"baud: 115200", "silence: 100"}: 8681 * us,
	} {
		config := fmt.Sprintf("buses: { a: { port: A, %s } }\ndevices: { m: { bus: a, address: 1, unit: 1, %s } }", keys[0], keys[1])
		withRig(t, config, func(r *rig) {
			r.a.Respond(func([]byte) []testbed.Piece { return testbed.SayAfter(20*ms, rtu("01 03 02 00 01")) })
			c := r.connect()
			c.expect(read10, "03 02 00 01")
			c.expect(read10, "03 02 00 01")
			heard := r.a.Heard()
			between(t, fmt.Sprint("the silence with ", keys), heard[1].Start.Sub(heard[0].End.Add(20*ms)), want-us, want+us)
		})
	}
}

// press keeps a client asking until the time is up, and sends its count of good replies.
func press(c *client, request string, until time.Time, counts chan<- int) {
	n := 0
	for time.Now().Before(until) {
		if reply := c.ask(request); reply[:2] == request[3:5] {
			n++
		} else {
			time.Sleep(ms)
		}
	}
	counts <- n
}

func TestWriteWaitsOnlyForTheTransactionInFlight(t *testing.T) {
	withRig(t, meter("unit: 9, poll: 10ms, max_age: 0", "at: input.0, from: m.input.0"), func(r *rig) {
		r.slave()
		counts := make(chan int, 16)
		for range 16 {
			go press(r.connect(), "09 03 00 00 00 0A", time.Now().Add(10*time.Second), counts)
		}
		c := r.connect()
		for range 50 {
			time.Sleep(101 * ms)
			between(t, "a write on a saturated line", c.expect("09 06 00 0A 00 07", written), 0, 35*ms) // two transactions of 17 ms
		}
		for range 16 {
			<-counts
		}
	})
}

func TestNothingStarvesAndClientsTakeTurns(t *testing.T) {
	config := strings.Replace(meter("poll: 10ms", "at: input.0, from: m.input.77"), "port: A", "port: A, passthrough: 2-3", 1)
	withRig(t, config, func(r *rig) {
		r.a.Respond(testbed.Together((&testbed.Slave{Address: 1}).Respond, (&testbed.Slave{Address: 2}).Respond, (&testbed.Slave{Address: 3}).Respond))
		until := time.Now().Add(time.Minute)
		writers, crowd, lone := make(chan int, 2), make(chan int, 4), make(chan int, 1)
		go press(r.connect(), "02 06 00 00 00 01", until, writers)
		go press(r.connect(), "03 06 00 00 00 01", until, writers)
		for range 4 {
			go press(r.connectFrom("192.0.2.1"), "02 03 00 00 00 01", until, crowd)
		}
		go press(r.connectFrom("192.0.2.2"), "02 03 00 00 00 01", until, lone)

		writes, one := <-writers+<-writers, <-lone
		four := []int{<-crowd, <-crowd, <-crowd, <-crowd}
		polls := strings.Count(strings.Join(r.a.Requests(), "\n"), "01 04 00 4D")
		if writes < 4*one || polls < 20 || polls > one {
			t.Errorf("%d writes, %d reads of one host and %d polls; want them in that order, and none starved", writes, one, polls)
		}
		for _, n := range four {
			if share := float64(n) / float64(one); share < 0.2 || share > 0.3 {
				t.Errorf("a host with one connection got %d reads, and one with four got %v", one, four)
			}
		}
	})
}

func TestPausingClientsGetTheSameShareAsAPressingOne(t *testing.T) {
	withRig(t, twenty, func(r *rig) {
		r.slave()
		until, pressing, pausing := time.Now().Add(time.Minute), make(chan int, 1), make(chan int, 10)
		go press(r.connect(), "09 03 00 00 00 01", until, pressing)
		for range 10 {
			go func() {
				n := 0
				for c := r.connect(); time.Now().Before(until); n++ {
					c.ask("09 03 00 00 00 01")
					time.Sleep(30 * ms)
				}
				pausing <- n
			}()
		}
		most := <-pressing
		for range 10 {
			if n := <-pausing; n < most*8/10 {
				t.Errorf("a pausing client got %d reads, and a pressing one %d", n, most)
			}
		}
	})
}
