package gateway

import (
	"fmt"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/busloom/busloom/internal/testbed"
)

// These are the cases in which a healthy device could be taken for dead.

// withLacking is the subject's config with the values 31 to 33, which its module ignores.
func (s subject) withLacking(deviceKeys string) string {
	config := s.config("")
	if !s.mapped {
		return config
	}
	var points string
	for n := 31; n <= 33; n++ {
		point := fmt.Sprintf("{ at: holding.%d, type: uint16 }", 10*n)
		if s.text() {
			point = fmt.Sprintf(`{ type: uint16, field: hex4, read: { send: "#{AA}%d", reply: ">{value}" } }`, n)
		}
		points += fmt.Sprintf("p%d: %s, ", n, point)
		config += fmt.Sprintf("\n  - { at: holding.%d, from: m.p%d }", n-31, n)
	}
	return strings.Replace(config, "max_age: 0, points: { ", deviceKeys+" points: { "+points, 1)
}

var lacking = []string{"01 03 00 00 00 01", "01 03 00 01 00 01", "01 03 00 02 00 01"}

func TestIgnoredRequestsDoNotTakeADeviceFromOthers(t *testing.T) {
	forEach(t, allSubjects, "", func(r *rig, s subject) {
		r.load(s.withLacking("max_age: 0,"))
		s.serve(r, s.module(1))
		c := r.connect()
		for range 40 {
			for _, request := range lacking {
				c.expect(request, "83 0B")
			}
			c.expect(read10, "03 02 00 0A")
			time.Sleep(200 * ms)
		}
		if state := (monitor{r.g}).Snapshot().Devices[0].State; state != "online" {
			r.t.Errorf("the device is %s", state)
		}
	})
	forEach(t, allSubjects, "", func(r *rig, s subject) {
		r.load(s.withLacking("max_age: 0,"))
		s.serve(r, s.module(1))
		hmi, until := make(chan int), time.Now().Add(2*time.Minute)
		go func() {
			for c := r.connect(); time.Now().Before(until); time.Sleep(20 * ms) {
				c.ask(lacking[0])
			}
			close(hmi)
		}()
		for c := r.connect(); time.Now().Before(until); {
			time.Sleep(4 * time.Second)
			between(r.t, "the logger's read", c.expect(read10, "03 02 00 0A"), 0, 2*time.Second)
		}
		<-hmi
	})
}

func TestIgnoredNeighbourInABlockDoesNotTakeTheOthers(t *testing.T) {
	const points = "points: { good: { at: holding.10, type: uint16 }, bad: { at: holding.11, type: uint16 } }"
	for _, keys := range []string{points, "poll: 1s, " + points} {
		withRig(t, meter(keys, "at: holding.10, from: m.good", "at: holding.11, from: m.bad"), func(r *rig) {
			r.a.Respond(subjects[0].module(1))
			time.Sleep(5 * time.Second)
			c := r.connect()
			c.ask(read10)
			for range 200 {
				time.Sleep(time.Second)
				c.expect(read10, "03 02 00 0A")
			}
		})
	}
}

// awaitValue asks for value 10 until it is served, and returns how long that took.
func awaitValue(c *client, pause time.Duration) time.Duration {
	start := time.Now()
	for c.ask(read10) != "03 02 00 0A" && time.Since(start) < time.Hour {
		time.Sleep(pause)
	}
	return time.Since(start)
}

func TestPolledDeviceReturnsAlthoughItIgnoresTheFirstPoll(t *testing.T) {
	for _, outage := range []time.Duration{4 * time.Second, 15 * time.Second, time.Minute} {
		forEach(t, slices.DeleteFunc(slices.Clone(allSubjects), func(s subject) bool { return !s.mapped }), "", func(r *rig, s subject) {
			r.load(strings.ReplaceAll(s.withLacking("poll: 500ms,"), "holding.3", "holding.0x"))
			s.serve(r, s.module(1), s.module(2))
			time.Sleep(20 * time.Second)
			c := r.connect()
			c.expect(read10, "03 02 00 0A")
			s.serve(r, s.module(2))
			time.Sleep(outage)
			s.serve(r, s.module(1), s.module(2))
			between(r.t, "the return", awaitValue(c, 100*ms), 0, 10*time.Second)
		})
	}
}

func TestSleepingDeviceReturns(t *testing.T) {
	for _, everHeard := range []bool{true, false} {
		forEach(t, allSubjects, "", func(r *rig, s subject) {
			c := r.connect()
			awake := func() {
				s.serve(r, testbed.Sleeping(time.Second, s.module(1)))
				between(r.t, "the return", awaitValue(c, 2*time.Second), 0, 12*time.Second)
				for range 20 {
					time.Sleep(2 * time.Second)
					c.expect(read10, "03 02 00 0A")
				}
			}
			if everHeard {
				awake()
			}
			s.serve(r)
			for range 10 {
				c.expect(read10, "83 0B")
				time.Sleep(2 * time.Second)
			}
			awake()
		})
	}
}

// A slave built on libmodbus loses its place when another's request stays
// unanswered, and finds it again after 500 ms of silence.
func TestSlaveThatFollowsOthersTrafficIsServedBesideADeadOne(t *testing.T) {
	for _, first := range [][2]string{{read10, "03 02 00 0A"}, {write10, written}} {
		forEach(t, subjects[:2], "", func(r *rig, s subject) {
			var lostUntil time.Time
			s.serve(r, func(request []byte) []testbed.Piece {
				if request[0] != 1 || time.Now().Before(lostUntil) {
					lostUntil = time.Now().Add(510 * ms)
					return nil
				}
				return s.module(1)(request)
			})
			c := r.connect()
			for i := range 20 {
				c.expect("02 03 00 0A 00 01", "83 0B")
				if i%2 == 0 {
					c.expect(first[0], first[1])
				} else {
					c.expect(write10, written)
				}
				time.Sleep(time.Second)
			}
		})
	}
}

func TestBrokenAcknowledgementIsASignOfLife(t *testing.T) {
	forEach(t, slices.Concat(subjects[:4], linkSubjects), "", func(r *rig, s subject) {
		s.serve(r, s.module(1), testbed.Table(map[string]string{
			s.frame("01 10 000A 0001 02 0007", ""): s.frame("01 10 00", ""), s.frame("01 06 000A 0008", ""): s.frame("01 06 00", ""),
		}))
		c := r.connect()
		for range 6 {
			if s.mapped {
				c.expect("01 06 00 0A 00 08", "86 0B")
			} else {
				c.expect("01 10 00 0A 00 01 02 00 07", "90 0B")
			}
			if state := (monitor{r.g}).Snapshot().Devices[0].State; state == "offline" {
				r.t.Fatal("the device is offline")
			}
		}
		c.expect(read10, "03 02 00 0A")
		c.expect(write10, written)
		r.wantLog("set lenient: true")
	})
}

// hangUp has the remote device of line A close the connection after a while.
func (r *rig) hangUp(after time.Duration) { time.AfterFunc(after, r.a.Replug) }

func TestHangUpOnOneUnitIsOnlyItsOwnMiss(t *testing.T) {
	const config = `
buses: { a: { port: "` + modbusTCP + `", passthrough: 1 } }
devices: { missing: { bus: a, address: 2, poll: 200ms } }
map: [{ unit: 2, at: holding.0, from: missing.holding.0 }]`
	withRig(t, config, func(r *rig) {
		s := linkSubjects[0]
		s.serve(r, s.module(1), func(request []byte) []testbed.Piece {
			if request[0] == 2 {
				r.hangUp(ms)
			}
			return nil
		})
		c := r.connect()
		for range 200 {
			time.Sleep(70 * ms)
			c.expect(read10, "03 02 00 0A")
			c.expect(write10, written)
		}
		c.expect("02 03 00 00 00 01", "83 0B")
	})
}

func TestRestingDeviceIsReadAmidCyclicWrites(t *testing.T) {
	const config = `
buses: { a: { port: A } }
devices: { m: { bus: a, address: 1, unit: 1, min_interval: 100ms }, other: { bus: a, address: 2, poll: 50ms } }
map: [{ unit: 2, at: holding.0, from: other.holding.0 }]`
	withRig(t, config, func(r *rig) {
		r.a.Respond(testbed.Together(subjects[0].module(1), (&testbed.Slave{Address: 2}).Respond))
		writes, until := make(chan int), time.Now().Add(20*time.Second)
		go press(r.connect(), write10, until, writes)
		for c := r.connect(); time.Now().Before(until); {
			between(t, "a read amid writes", c.expect(read10, "03 02 00 0A"), 0, 500*ms)
		}
		if n := <-writes; n < 100 {
			t.Errorf("%d writes were served in 20 s", n)
		}
	})
}

func TestFirstReadAfterPollingHasLapsedIsServed(t *testing.T) {
	withRig(t, oven("poll: 500ms, poll_for: 3s"), func(r *rig) {
		c := r.connect()
		for range 10 {
			c.expect("01 04 00 00 00 01", "84 0B")
			time.Sleep(500 * ms)
		}
		time.Sleep(5 * time.Second)
		r.a.Respond(relays())
		time.Sleep(12 * time.Second)
		c.expect("01 04 00 00 00 01", "04 02 00 D9")
	})
}

func TestSubstitutesWaitForNoProbe(t *testing.T) {
	for _, keys := range []string{"poll: 500ms", "max_age: 0"} {
		var devices, rules strings.Builder
		replies := map[string]string{}
		for n := range 12 {
			fmt.Fprintf(&devices, "  d%d: { bus: a, address: %d, profile: adam-4080, %s }\n", n, n+1, keys)
			fmt.Fprintf(&rules, "  - { at: input.%d, from: d%[1]d.counter.0, type: uint16, on_fail: 9 }\n  - { at: discrete.%[1]d, from: d%[1]d.online }\n", n)
			replies[fmt.Sprintf("#%02X0\r", n+1)] = ">00000001\r"
		}
		withRig(t, "buses: { a: { port: A } }\ndevices:\n"+devices.String()+"map:\n"+rules.String(), func(r *rig) {
			const block = "01 04 00 00 00 0C"
			live, substitutes := "04 18"+strings.Repeat(" 00 01", 12), "04 18"+strings.Repeat(" 00 09", 12)
			r.a.Respond(testbed.Table(replies))
			c := r.connect()
			c.expect(block, live)

			r.a.Respond(nil)
			time.Sleep(2 * time.Second)
			for until := time.Now().Add(40 * time.Second); time.Now().Before(until); time.Sleep(300 * ms) {
				c.expect(block, substitutes)
			}
			for range 100 {
				time.Sleep(300 * ms)
				between(t, "a read of offline devices", c.expect(block, substitutes)+c.expect("01 02 00 00 00 0C", "02 02 00 00"), 0, 0)
			}

			r.a.Respond(testbed.Table(replies))
			start := time.Now()
			for c.ask(block) != live && time.Since(start) < time.Hour {
				time.Sleep(300 * ms)
			}
			between(t, "the return of all", time.Since(start), 0, 15*time.Second)
		})
	}
}

func TestSubstituteNeverStandsBesideOnline(t *testing.T) {
	config := meter("poll: 1s", "at: holding.10, from: m.holding.10, on_fail: 0", "at: holding.11, from: m.online")
	withRig(t, config, func(r *rig) {
		r.slave()
		c := r.connect()
		c.expect(write10, written)
		r.a.Respond(nil)
		c.expect("01 03 00 0A 00 02", "03 04 00 00 00 00")
	})
}

func TestAnotherModuleAtAnAddressHasNothingToHold(t *testing.T) {
	const rule = "at: holding.10, from: m.level, on_fail: hold"
	former := meter("points: { level: { at: holding.10, type: uint16 } }", rule, "at: discrete.0, from: m.online")
	for _, config := range []string{strings.Replace(former, "uint16", "int16", 1), strings.NewReplacer("{ m:", "{ n:", "m.", "n.").Replace(former)} {
		withRig(t, former, func(r *rig) {
			r.slave()
			c := r.connect()
			c.expect(read10, "03 02 03 F2")
			r.a.Respond(nil)
			r.load(former)
			time.Sleep(time.Second)
			c.expect(read10, "03 02 03 F2")
			r.load(config)
			c.expect(read10, "83 0B")
			c.expect("01 02 00 00 00 01", "02 01 00")
		})
	}
}

func TestReloadDoesNotPauseAnotherLinesPolls(t *testing.T) {
	const config = `
buses: { a: { port: A }, b: { port: B, timeout: 5s } }
devices: { m: { bus: a, address: 1, poll: 200ms }, dead: { bus: b, address: 1, poll: 1s } }
map: [{ at: input.0, from: m.input.0 }, { at: input.1, from: dead.input.0 }]`
	for _, next := range []string{config, meter("poll: 200ms", "at: input.0, from: m.input.0")} {
		withRig(t, config, func(r *rig) {
			r.slave()
			time.Sleep(time.Second)
			r.load(next)
			time.Sleep(5 * time.Second)
			heard := r.a.Heard()
			for i := 1; i < len(heard); i++ {
				between(t, "the pause between polls", heard[i].Start.Sub(heard[i-1].Start), 0, 210*ms)
			}
		})
	}
}

func TestBroadcastReachesABusBehindAnUnpluggedOne(t *testing.T) {
	withRig(t, "buses: { a: { port: A, broadcast: true }, b: { port: B, broadcast: true } }", func(r *rig) {
		r.a.Plug(false)
		time.Sleep(2 * time.Second)
		r.connect().expect("00 06 00 0A 00 07", "86 0A")
		if got := r.b.Requests(); !slices.Equal(got, []string{rtu("00 06 00 0A 00 07")}) {
			t.Errorf("the second bus carried %q", got)
		}
	})
}

func TestStuckLineIsReported(t *testing.T) {
	withRig(t, twenty, func(r *rig) {
		release := make(chan bool)
		r.a.Respond(func([]byte) []testbed.Piece { <-release; return nil })
		c := r.connect()
		between(t, "a read on a stuck line", c.expect(read10, "83 0A"), 12*time.Second, 13*time.Second)
		between(t, "the next", c.expect(read10, "83 0A"), 0, 0)
		r.wantLog("the bus is stuck")
		if got := r.fetch("/healthz"); !strings.HasPrefix(got, "503 bus a: the port's driver does not respond") {
			t.Errorf("/healthz gave %s", got)
		}

		r.slave()
		close(release)
		time.Sleep(time.Second)
		c.expect(read10, "03 02 03 F2")
		if got := r.fetch("/healthz"); got != "200 ok" {
			t.Errorf("once the port has returned, /healthz gave %s", got)
		}
	})
}

func TestStuckLineDoesNotHoldUpTheExit(t *testing.T) {
	withRig(t, twenty, func(r *rig) {
		release := make(chan bool)
		r.a.Respond(func([]byte) []testbed.Piece { <-release; return nil })
		r.connect().send(read10)
		time.Sleep(time.Second)
		start := time.Now()
		r.g.Close()
		between(t, "the exit", time.Since(start), 0, 13*time.Second)
		close(release)
		time.Sleep(time.Second)
	})
}
