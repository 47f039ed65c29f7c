package gateway

import (
	"fmt"
	"math/rand/v2"
	"slices"
	"strings"
	"sync"
	"testing"
	"time"

	"github.com/busloom/busloom/internal/testbed"
)

// atWireSpeed makes modules answer after 10 ms, with the time of the reply's
// characters at 9600 baud on top.
func atWireSpeed(modules testbed.Responder) testbed.Responder {
	return func(request []byte) []testbed.Piece {
		pieces := modules(request)
		for i, p := range pieces {
			pieces[i].After = 10*ms + time.Duration(len(p.Data))*time.Second/960
		}
		return pieces
	}
}

// slaves returns modules with the addresses 1 to n.
func slaves(n int) testbed.Responder {
	var all []testbed.Responder
	for a := range n {
		all = append(all, (&testbed.Slave{Address: byte(1 + a)}).Respond)
	}
	return atWireSpeed(testbed.Together(all...))
}

// eightModules maps ten registers of each, one after the other.
func eightModules(keys string) string {
	devices, rules := "devices:\n", "map:\n"
	for a := 1; a <= 8; a++ {
		devices += fmt.Sprintf("  d%d: { bus: a, address: %[1]d, %s }\n", a, keys)
		rules += fmt.Sprintf("  - { at: holding.%d, from: d%d.holding.0, count: 10 }\n", 10*(a-1), a)
	}
	return "buses: { a: { port: A, baud: 9600 } }\n" + devices + rules
}

const readEight = "01 03 0000 0050"

// registersOf is the reply of the slaves' registers from and to.
func registersOf(from, to int, addresses ...int) string {
	var data string
	for _, a := range addresses {
		for n := from; n <= to; n++ {
			data += fmt.Sprintf("%04X", 1000*a+n)
		}
	}
	return testbed.Hex(testbed.Bytes(fmt.Sprintf("03%02X%s", len(data)/2, data)))
}

var allEight = registersOf(0, 9, 1, 2, 3, 4, 5, 6, 7, 8)

// cycles runs a cycle n times, each so long after the start of the one before. It
// returns how many of them have waited.
func cycles(n int, period func() time.Duration, cycle func()) (waited int) {
	for range n {
		start := time.Now()
		if cycle(); time.Since(start) > ms {
			waited++
		}
		time.Sleep(time.Until(start.Add(period())))
	}
	return waited
}

func every(d time.Duration) func() time.Duration { return func() time.Duration { return d } }

// transactions counts what line A carries while f runs.
func (r *rig) transactions(f func()) int {
	before := len(r.a.Heard())
	f()
	return len(r.a.Heard()) - before
}

func TestReadingAheadTakesTheWaitAway(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	for name, c := range map[string]struct {
		period              func() time.Duration
		reconnect           bool
		waits, transactions int
	}{
		"steady":       {period: every(time.Second), transactions: 900},
		"slow":         {period: every(time.Minute), transactions: 900},
		"reconnecting": {period: every(time.Second), reconnect: true, transactions: 900},
		"with jitter":  {period: func() time.Duration { return time.Duration(900+random.IntN(201)) * ms }, waits: 5, transactions: 1600},
	} {
		t.Run(name, func(t *testing.T) {
			withRig(t, eightModules("poll: auto"), func(r *rig) {
				r.a.Respond(slaves(8))
				plc := r.connect()
				cycle := func() {
					if c.reconnect {
						plc.finish()
						plc = r.connect()
					}
					plc.expect(readEight, allEight)
				}
				cycles(6, c.period, cycle)
				var waits int
				if n := r.transactions(func() { waits = cycles(100, c.period, cycle) }); waits > c.waits || n > c.transactions {
					t.Errorf("of 100 cycles %d waited, with %d transactions; want at most %d and %d", waits, n, c.waits, c.transactions)
				}
			})
		})
	}
}

func TestReadingAheadGetsAheadOfAClientThatWantsLittleOfMuch(t *testing.T) {
	// All that is mapped takes 1.9 s on the wire, and what the client wants 0.4 s.
	const config = `
buses: { a: { port: A } }
devices: { d: { bus: a, addresses: 1-8, poll: auto, points: { p: { at: holding.0, count: 100, type: uint16 } } } }
map: [{ at: holding.0, from: d.p }]`
	withRig(t, config, func(r *rig) {
		r.a.Respond(slaves(8))
		plc := r.connect()
		cycle := func() {
			for a := range 8 {
				plc.expect(fmt.Sprintf("01 03 %04X 000A", 100*a), registersOf(0, 9, 1+a))
			}
		}
		cycles(8, every(time.Second), cycle)
		if waits := cycles(20, every(time.Second), cycle); waits > 0 {
			t.Errorf("%d of 20 cycles waited", waits)
		}
	})
}

func TestReadingAheadServesADeviceThatGivesOnlyWholeBlocks(t *testing.T) {
	const config = `
buses: { a: { port: A } }
devices: { d: { bus: a, address: 1, poll: auto, points: { p: { at: holding.0, count: 20, type: uint16 } } } }
map: [{ at: holding.0, from: d.p }]`
	for _, otherwise := range []string{rtu("01 83 02"), rtu("01 83 04"), ""} {
		for _, registers := range [][]int{{5}, {5, 6}, {2, 9, 17}} {
			withRig(t, config, func(r *rig) {
				r.a.Respond(func(request []byte) []testbed.Piece {
					if word(request, 2) != 0 || word(request, 4) != 20 {
						return testbed.Say(otherwise)
					}
					return slaves(1)(request)
				})
				plc := r.connect()
				cycle := func() {
					for _, n := range registers {
						plc.expect(fmt.Sprintf("01 03 %04X 0001", n), registersOf(n, n, 1))
					}
				}
				for range 2 { // parts are tried again after an hour
					cycles(20, every(10*time.Second), cycle)
					var waits int
					if n := r.transactions(func() { waits = cycles(20, every(10*time.Second), cycle) }); waits > 0 || n > 21 {
						t.Errorf("%q, %v: of 20 cycles %d waited, with %d transactions", otherwise, registers, waits, n)
					}
					if otherwise != "" {
						r.wantVerdict("All is well")
					}
					cycles(325, every(10*time.Second), cycle)
				}
			})
		}
	}
}

func TestAMissingRegisterDoesNotStopTheReadingAheadOfItsNeighbour(t *testing.T) {
	const config = `
buses: { a: { port: A } }
devices: { d: { bus: a, address: 1, poll: auto, points: { p: { at: holding.0, count: 20, type: uint16 } } } }
map: [{ at: holding.0, from: d.p }]`
	withRig(t, config, func(r *rig) {
		r.a.Respond(picky(func(start, count int) bool { return start+count > 19 }, rtu("01 83 02")))
		plc, hmi := r.connect(), r.connect()
		var other sync.WaitGroup
		defer other.Wait()
		other.Go(func() { cycles(30, every(time.Second), func() { hmi.expect("01 03 0013 0001", "83 02") }) })
		time.Sleep(300 * ms)
		cycle := func() { plc.expect("01 03 0005 0001", "03 02 03 ED") }
		cycles(10, every(time.Second), cycle)
		if waits := cycles(20, every(time.Second), cycle); waits > 0 {
			t.Errorf("%d of 20 reads waited", waits)
		}
	})
}

func TestReadingAheadFollowsTheSetupOfADeviceThatWasLost(t *testing.T) {
	const config = `
buses: { a: { port: A } }
devices: { d: { bus: a, address: 1, poll: auto, setup: { mode: 7 }, points: { mode: { at: holding.0, type: uint16 } } } }
map: [{ at: holding.0, from: d.mode }]`
	withRig(t, config, func(r *rig) {
		plc := r.connect()
		for range 2 {
			r.a.Respond(slaves(1)) // as after power-on
			cycles(30, every(time.Second), func() {
				if got := plc.ask("01 03 0000 0001"); got != "03 02 00 07" && got != "83 0B" {
					t.Errorf("got %s", got)
				}
			})
			if waits := cycles(10, every(time.Second), func() { plc.expect("01 03 0000 0001", "03 02 00 07") }); waits > 0 {
				t.Errorf("%d of 10 reads waited", waits)
			}
			r.a.Respond(slaves(0))
			cycles(10, every(time.Second), func() { plc.ask("01 03 0000 0001") })
			plc.expect("01 03 0000 0001", "83 0B")
		}
	})
}

func TestReadingAheadGoesOnAfterAPanicInItsLine(t *testing.T) {
	withRig(t, eightModules("poll: auto"), func(r *rig) {
		r.a.Respond(slaves(8))
		plc := r.connect()
		cycle := func() { plc.expect(readEight, allEight) }
		cycles(10, every(time.Second), cycle)
		r.panics = true
		r.a.Respond(func([]byte) []testbed.Piece { panic("in the driver") })
		time.Sleep(time.Second)
		r.wantLog("panic in a bus")
		r.a.Respond(slaves(8))
		time.Sleep(5 * time.Second)
		cycles(10, every(time.Second), cycle)
		if waits := cycles(10, every(time.Second), cycle); waits > 0 {
			t.Errorf("%d of 10 reads waited", waits)
		}
	})
}

func TestReadingAheadKeepsMaxAgeAndStopsWithTheClient(t *testing.T) {
	withRig(t, eightModules("poll: auto, max_age: 300ms"), func(r *rig) {
		r.a.Respond(slaves(8))
		plc := r.connect()
		var last time.Time
		cycles(20, every(time.Second), func() {
			last = time.Now()
			plc.expect("01 03 000A 000A", registersOf(0, 9, 2))
			heard := r.a.Heard()
			between(t, "the age of the value", last.Sub(heard[len(heard)-1].Start), -10*ms, 300*ms)
		})
		time.Sleep(time.Minute)
		for _, f := range r.a.Heard() {
			if f.Data[0] != 2 || f.Start.Sub(last) > 2*time.Second {
				t.Errorf("% X was sent %v after the last read", f.Data, f.Start.Sub(last))
			}
		}
	})
}

func TestClientsWithDifferentRhythmsAllGain(t *testing.T) {
	withRig(t, eightModules("poll: auto"), func(r *rig) {
		r.a.Respond(slaves(8))
		var clients sync.WaitGroup
		for i, period := range []time.Duration{700 * ms, time.Second, 2300 * ms} {
			clients.Go(func() {
				c := r.connectFrom(fmt.Sprint("127.0.0.", 1+i))
				cycle := func() { c.expect("01 03 0000 0014", registersOf(0, 9, 1, 2)) }
				cycles(6, every(period), cycle)
				if waits := cycles(50, every(period), cycle); waits > 1 {
					t.Errorf("the client with a period of %v waited %d times of 50", period, waits)
				}
			})
		}
		clients.Wait()
	})
}

func TestAClientThatPollsAsFastAsItCanLosesNothing(t *testing.T) {
	served := func(keys string) (reads int) {
		withRig(t, eightModules(keys), func(r *rig) {
			r.a.Respond(slaves(8))
			c, want := r.connect(), registersOf(0, 9, 1, 2, 3)
			for start := time.Now(); time.Since(start) < 5*time.Second; reads++ {
				c.expect("01 03 0000 001E", want)
				time.Sleep(2 * ms)
			}
		})
		return reads
	}
	if with, without := served("max_age: 500ms, poll: auto"), served("max_age: 500ms"); with <= without {
		t.Errorf("%d reads with poll: auto, and %d without", with, without)
	}
}

func TestReadingAheadDelaysOthersByOneTransactionAtMost(t *testing.T) {
	// The line is too full: a round takes 400 ms, and no value may be older than 150 ms.
	withRig(t, eightModules("poll: auto, max_age: 150ms"), func(r *rig) {
		r.a.Respond(slaves(9))
		const transaction = 49 * ms
		var clients sync.WaitGroup
		clients.Go(func() {
			plc := r.connect()
			n := r.transactions(func() {
				cycles(50, every(time.Second), func() { between(t, "a read", plc.expect(readEight, allEight), 0, 10*transaction) })
			})
			if n > 50*9+70 {
				t.Errorf("50 cycles and 70 writes took %d transactions", n)
			}
		})
		operator := r.connectFrom("127.0.0.2")
		cycles(70, every(713*ms), func() { between(t, "a write", operator.expect("01 06 0000 03E8", "06 00 00 03 E8"), 0, 2*transaction) })
		clients.Wait()
	})
}

func TestNeighbouringReadsAreFetchedAsOne(t *testing.T) {
	for name, c := range map[string]struct {
		refuses  func(start, count int) bool
		perCycle int
	}{
		"all at once":         {func(int, int) bool { return false }, 1},
		"not across a border": {func(start, count int) bool { return start < 7 && start+count > 7 }, 2},
	} {
		t.Run(name, func(t *testing.T) {
			withRig(t, "buses: { a: { port: A, baud: 9600, passthrough: 1, poll: auto } }", func(r *rig) {
				r.a.Respond(picky(c.refuses, testbed.RTU("01 83 02")))
				plc := r.connect()
				cycle := func() {
					for n := range 20 {
						plc.expect(fmt.Sprintf("01 03 %04X 0001", n), registersOf(n, n, 1))
					}
				}
				cycles(15, every(time.Second), cycle)
				var waits int
				if n := r.transactions(func() { waits = cycles(20, every(time.Second), cycle) }); waits > 0 || n != 20*c.perCycle {
					t.Errorf("of 20 cycles %d waited, with %d transactions", waits, n)
				}
			})
		})
	}
}

// picky is a slave at address 1 that says something else to some reads.
func picky(refuses func(start, count int) bool, instead string) testbed.Responder {
	slave := &testbed.Slave{Address: 1}
	return atWireSpeed(func(request []byte) []testbed.Piece {
		if request[1] == 3 && refuses(word(request, 2), word(request, 4)) {
			return testbed.Say(instead)
		}
		return slave.Respond(request)
	})
}

func TestHolesAreSpannedWhereTheDeviceAllowsIt(t *testing.T) {
	source, want := "buses: { a: { port: A, baud: 9600 } }\ndevices: { d: { bus: a, address: 1, max_age: 0, max_gap: auto } }\nmap:\n", "03 2A"
	for i := range 20 {
		source += fmt.Sprintf("  - { at: holding.%d, from: d.holding.%d }\n", i, 3*i)
		want += fmt.Sprintf("%04X", 1000+3*i)
	}
	source, want = source+"  - { at: holding.20, from: d.holding.120 }\n", testbed.Hex(testbed.Bytes(want+"0460")) // too far to pay
	hole := func(start, count int) bool { return start <= 13 && 13 < start+count }
	for name, c := range map[string]struct {
		module   testbed.Responder
		requests int
	}{
		"any hole":       {picky(func(int, int) bool { return false }, ""), 2},
		"one is refused": {picky(hole, testbed.RTU("01 83 02")), 3},
		"one is ignored": {picky(hole, ""), 3},
		"none":           {picky(func(_, count int) bool { return count > 1 }, testbed.RTU("01 83 02")), 21},
	} {
		t.Run(name, func(t *testing.T) {
			withRig(t, source, func(r *rig) {
				r.a.Respond(c.module)
				plc := r.connect()
				cycle := func() { plc.expect("01 03 0000 0015", want) }
				cycles(12, every(time.Second), cycle)
				if n := r.transactions(cycle); n != c.requests {
					t.Errorf("a read takes %d transactions, want %d; the line carried\n%s", n, c.requests, strings.Join(r.a.Requests(), "\n"))
				}
			})
		})
	}
}

func TestReadsOfOneConnectionRunSideBySide(t *testing.T) {
	withRig(t, "buses: { a: { port: A, baud: 9600, passthrough: 1 }, b: { port: B, baud: 9600, passthrough: 2 } }", func(r *rig) {
		r.a.Respond(testbed.Delayed(100*ms, slaves(1)))
		r.b.Respond(slaves(2))
		c := r.connect()
		c.send("01 03 0000 0001", "02 03 0000 0001", "02 06 0000 0007", "01 03 0001 0001", "02 03 0000 0001")
		var replies []string
		for range 5 {
			replies = append(replies, c.receive())
		}
		if want := []string{"03 02 03 E8", "03 02 07 D0", "06 00 00 00 07", "03 02 03 E9", "03 02 00 07"}; !slices.Equal(replies, want) {
			t.Errorf("got %s", strings.Join(replies, ", "))
		}
		a, b := r.a.Heard(), r.b.Heard()
		between(t, "starting the second read", b[0].Start.Sub(a[0].Start).Abs(), 0, ms)
		between(t, "starting the write", b[1].Start.Sub(a[0].End), 110*ms, time.Second)
		between(t, "starting the read behind the write", a[1].Start.Sub(b[1].End), 10*ms, time.Second)
	})
}
