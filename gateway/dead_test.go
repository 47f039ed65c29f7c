package gateway

import (
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/busloom/busloom/internal/testbed"
)

func kill(c *client) {
	c.t.Helper()
	for range 3 {
		c.expect(read10, "83 0B")
	}
}

func TestOfflineDeviceFailsAtOnceButIsStillWrittenTo(t *testing.T) {
	forSubjects(t, "", func(r *rig, s subject) {
		c := r.connect()
		kill(c)
		r.wantRequests(slices.Repeat([]string{s.question(1, 10)}, 6)...)
		r.wantLog("now offline")
		between(r.t, "a read of an offline device", c.expect(read10, "83 0B"), 0, 0)

		for until := time.Now().Add(3500 * ms); time.Now().Before(until); time.Sleep(10 * ms) {
			c.expect(write10, "86 0B")
		}
		writes := r.a.Heard()[6:]
		for i := 1; i < len(writes); i++ {
			between(r.t, "the pause between writes", writes[i].Start.Sub(writes[i-1].Start), time.Second, 1050*ms)
		}
		if len(writes) != 4 {
			r.t.Errorf("%d writes were tried in 3.5 s, want 4", len(writes))
		}

		r.a.Respond(s.module(1))
		time.Sleep(time.Second)
		c.expect(write10, written)
		c.expect(read10, "03 02 00 0A")
		r.wantLog("online again")
	})
}

func TestDeadDeviceCostsLittleAndReturnsInTime(t *testing.T) {
	forSubjects(t, "", func(r *rig, s subject) {
		r.a.Respond(s.module(2))
		served := func() int {
			counts, until := make(chan int, 2), time.Now().Add(time.Minute)
			go press(r.connect(), "02 03 00 0A 00 01", until, counts)
			go press(r.connect(), "02 03 00 0A 00 01", until, counts)
			return <-counts + <-counts
		}
		alone := served()

		c := r.connect()
		kill(c)
		back := make(chan time.Time)
		go func() {
			for c.ask(read10) != "03 02 00 0A" {
				time.Sleep(20 * ms)
			}
			back <- time.Now()
		}()
		if beside := served(); float64(beside) < map[bool]float64{false: 0.92, true: 0.88}[s.text()]*float64(alone) {
			r.t.Errorf("a live module served %d reads alone and %d beside a dead one", alone, beside)
		}

		// The worst moment to return is just after a probe.
		var returned time.Time
		r.a.Respond(func(request []byte) []testbed.Piece {
			if returned.IsZero() && testbed.Spell(request) == s.question(1, 10) {
				returned = time.Now()
				return nil
			}
			return testbed.Together(s.module(1), s.module(2))(request)
		})
		served()
		between(r.t, "the return", (<-back).Sub(returned), 0, 10*time.Second)
	})
}

func TestDeadDevicesValuesAreNotServedAsLive(t *testing.T) {
	config := meter("poll: 1s, max_age: 1h",
		"at: input.0, from: m.input.0",
		"at: input.1, from: m.input.0, on_fail: hold",
		"at: input.2, from: m.input.0, on_fail: -1",
		"at: holding.0, from: m.holding.0, on_fail: hold")
	withRig(t, config, func(r *rig) {
		c := r.connect()
		c.expect("01 04 00 00 00 01", "84 0B")
		c.expect("01 04 00 01 00 01", "84 0B") // there is nothing to hold yet
		c.expect("01 04 00 02 00 01", "04 02 FF FF")

		r.slave()
		time.Sleep(10 * time.Second)
		c.expect("01 04 00 00 00 03", "04 06 03 E8 03 E8 03 E8")

		r.a.Respond(nil)
		time.Sleep(10 * time.Second)
		c.expect("01 04 00 00 00 01", "84 0B")
		c.expect("01 04 00 01 00 02", "04 04 03 E8 FF FF")
		c.expect("01 03 00 00 00 01", "03 02 03 E8")

		// A write that may have been carried out ends the holding of outputs.
		c.expect("01 06 00 00 00 07", "86 0B")
		c.expect("01 03 00 00 00 01", "83 0B")
		r.a.Plug(false)
		time.Sleep(2 * time.Second)
		c.expect("01 04 00 00 00 01", "84 0A")
		c.expect("01 04 00 01 00 02", "04 04 03 E8 FF FF")
	})
}

func TestOnFailDoesNotHideADevicesException(t *testing.T) {
	withRig(t, meter("", "at: holding.10, from: m.holding.10, on_fail: 0"), func(r *rig) {
		r.play(rtu(read10), rtu("01 83 04"))
		r.connect().expect(read10, "83 04")
	})
}

func TestUnpluggedAdapter(t *testing.T) {
	withRig(t, "buses: { a: { port: A, passthrough: 1 }, b: { port: B, passthrough: 2 } }", func(r *rig) {
		r.slave()
		r.b.Respond((&testbed.Slave{Address: 2}).Respond)
		c := r.connect()
		c.expect(read10, "03 02 03 F2")

		r.a.Plug(false)
		c.expect(read10, "83 0A")
		before := r.a.Opens()
		for range 1000 {
			time.Sleep(10 * ms)
			between(t, "a read of a missing port", c.expect(read10, "83 0A"), 0, 0)
		}
		c.expect("02 03 00 00 00 01", "03 02 07 D0")
		if attempts := r.a.Opens() - before; attempts > 25 {
			t.Errorf("%d attempts to open the port in 10 s", attempts)
		}
		if n := strings.Count(r.log.String(), "port not open"); n != 1 {
			t.Errorf("the missing port was logged %d times", n)
		}

		r.a.Plug(true)
		time.Sleep(time.Second)
		c.expect(read10, "03 02 03 F2")

		r.a.Replug() // between two requests
		c.expect(read10, "03 02 03 F2")
	})
}

func TestDeafAdapterIsReopenedButNotTooOften(t *testing.T) {
	forSubjects(t, "", func(r *rig, s subject) {
		r.a.Respond(func(request []byte) []testbed.Piece {
			if r.a.Opens() < 4 {
				return nil
			}
			return s.module(1)(request)
		})
		c, start := r.connect(), time.Now()
		for c.ask(read10) != "03 02 00 0A" && time.Since(start) < time.Hour {
			time.Sleep(100 * ms)
		}
		between(r.t, "three reopenings", time.Since(start), 20*time.Second, time.Minute)
	})
}

func TestPortStaysOpenWhileOneDeviceAnswers(t *testing.T) {
	forSubjects(t, "", func(r *rig, s subject) {
		r.a.Respond(s.module(2))
		c := r.connect()
		for range 60 {
			c.expect("02 03 00 0A 00 01", "03 02 00 0A")
			kill(c)
			time.Sleep(time.Second)
		}
		if n := r.a.Opens(); n != 1 {
			r.t.Errorf("the port was opened %d times", n)
		}
	})
}

func TestFlappingDeviceDoesNotFillTheLog(t *testing.T) {
	withRig(t, "buses: { a: { port: A, passthrough: 1 } }", func(r *rig) {
		c := r.connect()
		for until := time.Now().Add(time.Hour); time.Now().Before(until); {
			r.a.Respond(nil)
			kill(c)
			r.slave()
			time.Sleep(2 * time.Second)
			c.expect(read10, "03 02 03 F2")
		}
		r.wantLog("repeated=")
		if n := strings.Count(r.log.String(), "\n"); n > 120 {
			t.Errorf("an hour of flapping wrote %d lines", n)
		}
	})
}

func TestReadAfterWriteNeverGetsTheOldValue(t *testing.T) {
	config := meter("unit: 9, max_age: 1h", "at: holding.10, from: m.holding.10", "at: input.0, from: m.input.10")
	const alias = "01 04 00 00 00 01"
	for _, write := range []string{write10, "09 06 00 0A 00 07"} {
		withRig(t, config, func(r *rig) {
			r.slave()
			c := r.connect()
			c.expect(alias, "04 02 03 F2")
			c.expect(write, written)
			c.expect(alias, "04 02 00 07")
		})
		withRig(t, config, func(r *rig) { // a read is in flight
			r.slave()
			r.connect().send(alias)
			time.Sleep(6 * ms)
			c := r.connect()
			c.expect(write, written)
			c.expect(alias, "04 02 00 07")
		})
		withRig(t, config, func(r *rig) { // the write is carried out, and its reply lost
			s, c := r.slave(), r.connect()
			c.expect(alias, "04 02 03 F2")
			r.a.Respond(func(request []byte) []testbed.Piece { s.Respond(request); return nil })
			c.expect(write, "86 0B")
			r.a.Respond(s.Respond)
			c.expect(alias, "04 02 00 07")
		})
	}
}

func TestWrittenValuesRoundToTheNearestStep(t *testing.T) {
	const points = "points: { set: { at: holding.0, type: int16, scale: 0.1, range: [-5.1, 5.1] }, fine: { at: holding.1, type: int16, scale: 0.01 } }"
	withRig(t, meter(points, "at: holding.0, from: m.set", "at: holding.2, from: m.fine"), func(r *rig) {
		s, c := r.slave(), r.connect()
		c.expect("01 10 00 00 00 04 08 40 A3 33 33 40 2B 33 33", "10 00 00 00 04") // 5.1 and 2.675 as float32
		if a, b := s.Register(0), s.Register(1); a != 51 || b != 268 {
			t.Errorf("the device got %d and %d, want 51 and 268", a, b)
		}
	})
}

func TestPollsProbeSoThatClientsNeedNot(t *testing.T) {
	withRig(t, oven("poll: 4s"), func(r *rig) {
		time.Sleep(30 * time.Second)
		c := r.connect()
		for range 600 {
			time.Sleep(50 * ms)
			between(t, "a read of a polled, offline device", c.expect("01 04 00 00 00 01", "84 0B"), 0, 0)
		}
		r.a.Respond(relays())
		time.Sleep(10 * time.Second)
		c.expect("01 04 00 00 00 01", "04 02 00 D9")
	})
}

func TestReadsWaitForTheProbeIfNobodyHasAskedForLong(t *testing.T) {
	withRig(t, "buses: { a: { port: A, passthrough: 1 } }", func(r *rig) {
		first, second := r.connect(), r.connect()
		for range 5 {
			first.expect(read10, "83 0B")
		}
		r.a.Respond((&testbed.Slave{Address: 1}).Respond)
		time.Sleep(time.Minute)
		first.send(read10)
		time.Sleep(ms)
		second.expect(read10, "03 02 03 F2")
	})
}
