package gateway

import (
	"fmt"
	"math/rand/v2"
	"slices"
	"testing"
	"time"

	"github.com/busloom/busloom/internal/testbed"
)

// These are the cases in which our own retries could keep a live device from being served.

// From 2 s on, the port has been reopened for deafness before the first reply comes.
func TestQueueingDeviceIsNotKeptOneRequestBehind(t *testing.T) {
	for _, need := range []time.Duration{700 * ms, 1000 * ms, 1400 * ms, 1800 * ms, 2200 * ms, 2600 * ms} {
		t.Run(fmt.Sprint(need), func(t *testing.T) {
			withRig(t, "server: { request_timeout: 1m }\nbuses: { a: { port: A, passthrough: 1 } }", func(r *rig) {
				r.a.Respond(testbed.Queueing(need, (&testbed.Slave{Address: 1}).Respond))
				c := r.connect()
				for i, start := 0, time.Now(); time.Since(start) < time.Minute; i++ {
					late := time.Since(start) > 15*time.Second
					request := []string{"01 03 0000 0001", "01 03 0000 0002", "01 03 0000 0003", fmt.Sprintf("01 06 0009 %04X", i)}[i%4]
					if got := c.ask(request); late && got[0] == '8' {
						t.Fatalf("after %v, %s got %s", time.Since(start), request, got)
					}
					time.Sleep(10 * ms)
				}
			})
		})
	}
}

func TestSlowDeviceThatSleepsIsServed(t *testing.T) {
	withRig(t, "buses: { a: { port: A, passthrough: 1 } }", func(r *rig) {
		r.a.Respond(testbed.Sleeping(1500*ms, testbed.Queueing(700*ms, (&testbed.Slave{Address: 1}).Respond)))
		c := r.connect()
		c.expect("01 03 0000 0001", "83 0B") // its timeout is not learnt yet
		for range 15 {
			time.Sleep(2 * time.Second)
			c.expect("01 03 0000 0001", "03 02 03 E8")
		}
	})
}

func TestUnsteadyDeviceIsServedRightAfterALoss(t *testing.T) {
	random := rand.New(rand.NewPCG(3, 4))
	for _, spread := range []time.Duration{60 * ms, 250 * ms} {
		forEach(t, slices.Concat(subjects, serverSubjects), "", func(r *rig, s subject) {
			// Like real devices, it refuses a function that it lacks, or tells its configuration.
			module := testbed.Together(s.module(1), testbed.Table(map[string]string{
				s.frame("01 04 000A 0001", "$012"): s.frame("01 84 01", "!01400600"),
				s.frame("01 04 0014 0001", "$012"): s.frame("01 84 01", "!01400600"),
			}))
			s.serve(r, testbed.Losing(25, func(request []byte) []testbed.Piece {
				return testbed.Delayed(time.Duration(random.Int64N(int64(spread))), module)(request)
			}))
			c := r.connect()
			for i := range 200 {
				request, want := []string{read10, read20}[i%2], []string{"03 02 00 0A", "03 02 00 14"}[i%2]
				between(r.t, "a read", c.expect(request, want), 0, 1200*ms)
			}
			if d := (monitor{r.g}).Snapshot().Devices[0]; d.Errors.Refusal > 0 {
				r.t.Errorf("the gateway's own requests count as %d refusals", d.Errors.Refusal)
			}
		})
	}
}

func TestCheckAsksForNoOtherAddresses(t *testing.T) {
	withRig(t, "buses: { a: { port: A, passthrough: 1 } }", func(r *rig) {
		slave, n := &testbed.Slave{Address: 1}, 0
		r.a.Respond(testbed.Losing(10, func(request []byte) []testbed.Piece {
			n++
			return testbed.Delayed(time.Duration(n%2)*100*ms, slave.Respond)(request)
		}))
		c := r.connect()
		for range 12 {
			c.expect("01 03 0000 0004", "03 08 03 E8 03 E9 03 EA 03 EB")
		}
		whole, part := testbed.Spell(testbed.Bytes(rtu("01 03 0000 0004"))), testbed.Spell(testbed.Bytes(rtu("01 03 0000 0002")))
		r.wantRequests(slices.Concat(slices.Repeat([]string{whole}, 11), []string{part, whole, whole})...)
	})
}

func TestReadsWaitForTheProbeOfARequestThatWasIgnoredLongAgo(t *testing.T) {
	withRig(t, "buses: { a: { port: A, passthrough: 1 } }", func(r *rig) {
		s, c := subjects[1], r.connect()
		s.serve(r, testbed.Table(map[string]string{s.question(1, 10): s.answer(1, 10)}))
		for range 4 {
			c.expect(read10, "03 02 00 0A")
			c.expect(read20, "83 0B")
		}
		s.serve(r, s.module(1))
		time.Sleep(time.Minute)
		c.send(read20)
		time.Sleep(ms)
		r.connectFrom("127.0.0.2").expect(read20, "03 02 00 14")
	})
}

func TestOneLateReplyDoesNotLockASleepingDeviceOut(t *testing.T) {
	for _, keys := range []string{"", "timeout: 300ms"} {
		for _, late := range []time.Duration{1200 * ms, 2500 * ms} {
			withRig(t, "buses: { a: { port: A, passthrough: 1, "+keys+" } }", func(r *rig) {
				slave, replies := &testbed.Slave{Address: 1}, 0
				r.a.Respond(testbed.Sleeping(1500*ms, func(request []byte) []testbed.Piece {
					if replies++; replies == 10 {
						return testbed.Delayed(late, slave.Respond)(request)
					}
					return slave.Respond(request)
				}))
				c := r.connect()
				for i := range 40 {
					time.Sleep(5 * time.Second)
					if got := c.ask("01 03 0000 0001"); got != "03 02 03 E8" && (i > 20 || got != "83 0B") {
						t.Fatalf("with {%s} and a reply after %v, read %d got %s", keys, late, i, got)
					}
				}
			})
		}
	}
}
