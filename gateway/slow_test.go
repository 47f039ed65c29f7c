package gateway

import (
	"fmt"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/busloom/busloom/internal/testbed"
)

// These are the cases in which a reply comes late, or not at all.

var tempers = map[string]func(time.Duration, testbed.Responder) testbed.Responder{"queueing": testbed.Queueing, "deaf": testbed.Deaf}

// alternate reads values 10 and 20 in turn, with a pause, until the time is up.
// It fails on a wrong value, and returns when the last exception came.
func alternate(c *client, pause, length time.Duration) (served int, lastFailure time.Duration) {
	c.t.Helper()
	for i, start := 0, time.Now(); time.Since(start) < length; i++ {
		request, want := []string{read10, read20}[i%2], []string{"03 02 00 0A", "03 02 00 14"}[i%2]
		switch got := c.ask(request); {
		case got == want:
			served++
		case got[0] == '8':
			lastFailure = time.Since(start)
		default:
			c.t.Fatalf("after %v, %s got %s", time.Since(start), request, got)
		}
		time.Sleep(pause)
	}
	return served, lastFailure
}

func TestSlowDeviceNeverGivesAnotherValue(t *testing.T) {
	for name, temper := range tempers {
		for _, keys := range []string{"", "retries: 0", "timeout: 50ms, retries: 3", "timeout: 300ms", "timeout: 1s, retries: 0"} {
			t.Run(name+" "+keys, func(t *testing.T) {
				for _, need := range []time.Duration{305 * ms, 380 * ms, 500 * ms, 620 * ms, 1000 * ms, 2100 * ms, 2990 * ms} {
					for _, pause := range []time.Duration{10 * ms, 700 * ms} {
						forEach(t, []subject{subjects[0], subjects[3], subjects[5], linkSubjects[1]}, keys, func(r *rig, s subject) {
							s.serve(r, temper(need, s.module(1)))
							alternate(r.connect(), pause, 25*time.Second)
						})
					}
				}
			})
		}
	}
}

func TestTimeoutIsLearnt(t *testing.T) {
	for name, temper := range tempers {
		for _, need := range []time.Duration{380 * ms, 500 * ms, 700 * ms, time.Second} {
			for _, pause := range []time.Duration{10 * ms, 250 * ms, time.Second, 2 * time.Second} {
				t.Run(fmt.Sprint(name, " ", need, " ", pause), func(t *testing.T) {
					forEach(t, allSubjects, "", func(r *rig, s subject) {
						s.serve(r, temper(need, s.module(1)))
						if served, lastFailure := alternate(r.connect(), pause, 40*time.Second); lastFailure > 15*time.Second || served < 8 {
							r.t.Errorf("%d reads were served, and the last failed after %v", served, lastFailure)
						}
						r.wantLog("its timeout has grown")
						d := monitor{r.g}.Snapshot().Devices[0]
						if timeout := time.Duration(d.TimeoutSeconds * 1e9); timeout <= need || timeout > 2*need || !strings.Contains(d.Problem, "has grown") {
							r.t.Errorf("the page shows the timeout %v and the problem %q", timeout, d.Problem)
						}
					})
				})
			}
		}
	}
}

func TestTimeoutThatIsSetIsObeyed(t *testing.T) {
	for _, temper := range tempers {
		forEach(t, allSubjects, "timeout: 300ms", func(r *rig, s subject) {
			s.serve(r, temper(time.Second, s.module(1)))
			c := r.connect()
			for range 6 {
				between(r.t, "a read of a device that is too slow", c.expect(read10, "83 0B"), 600*ms, 700*ms)
				time.Sleep(10 * time.Second)
			}
			r.wantLog("raise timeout to 1.5")
		})
	}
}

func TestSlowDeviceNeverHasAWriteAcknowledgedForAnother(t *testing.T) {
	for _, temper := range tempers {
		for _, keys := range []string{"", "timeout: 300ms", "timeout: 100ms"} {
			forEach(t, allSubjects, keys, func(r *rig, s subject) {
				holds := 0
				slave := &testbed.Slave{Address: 1, ASCII: s.protocol == "ascii"}
				s.serve(r, temper(700*ms, func(request []byte) []testbed.Piece {
					if !s.text() {
						defer func() { holds = int(slave.Register(10)) }()
						return slave.Respond(request)
					}
					if n, _ := fmt.Sscanf(string(request), "$01W10%04X", &holds); n == 1 {
						return testbed.Say(s.acknowledgement(1))
					}
					return nil
				}))
				c, acknowledged := r.connect(), 0
				for value := 111; value < 3000; value += 111 {
					if c.ask(fmt.Sprintf("01 10 000A 0001 02 %04X", value))[0] != '9' {
						if acknowledged++; holds != value {
							r.t.Fatalf("%d was acknowledged, and the device holds %d", value, holds)
						}
					}
				}
				if keys == "" && acknowledged < 10 {
					r.t.Errorf("with a learnt timeout only %d writes were acknowledged", acknowledged)
				}
			})
		}
	}
}

func TestSlowDeviceGetsNoWrongWordWrittenBack(t *testing.T) {
	withRig(t, meter("unit: 9", "at: coil.0, from: m.holding.0, bit: 0"), func(r *rig) {
		s, c := &testbed.Slave{Address: 1}, r.connect()
		r.a.Respond(testbed.Queueing(500*ms, s.Respond))
		c.ask("09 03 00 0A 00 01")
		c.ask("01 05 00 00 FF 00")
		time.Sleep(time.Minute)
		if got := s.Register(0); got != 1001 {
			t.Errorf("setting bit 0 of 1000 gave %d", got)
		}
	})
}

func TestLostRequestsCostLittle(t *testing.T) {
	for _, pause := range []time.Duration{0, 100 * ms, time.Second} {
		forEach(t, allSubjects, "", func(r *rig, s subject) {
			s.serve(r, testbed.Losing(25, testbed.Together(s.module(1), s.module(2))))
			c := r.connect()
			for i := range 300 {
				request, want := []string{read10, read20, "02 03 00 0A 00 01"}[i%3], []string{"03 02 00 0A", "03 02 00 14", "03 02 00 0A"}[i%3]
				between(r.t, "a read on a line that loses requests", c.expect(request, want), 0, 1200*ms)
				time.Sleep(pause)
			}
			if n := len(r.a.Heard()); n > 375 {
				r.t.Errorf("300 reads took %d requests", n)
			}
		})
	}
}

func TestWriteAfterALostOneDoesNotWaitLong(t *testing.T) {
	forEach(t, subjects[:4], "", func(r *rig, s subject) {
		slave := &testbed.Slave{Address: 1, ASCII: s.protocol == "ascii"}
		r.load(strings.Replace(s.config(""), "max_age: 0", "max_age: 0, write_function: multiple", 1))
		c := r.connect()
		c.expect("01 10 00 0A 00 01 02 00 01", "90 0B")
		s.serve(r, slave.Respond)
		between(r.t, "the next write", c.expect("01 10 00 0A 00 01 02 00 02", "10 00 0A 00 01"), 0, 100*ms)
	})
}

func TestCorruptReplyHasBeenPaid(t *testing.T) {
	forEach(t, subjects[:5], "", func(r *rig, s subject) {
		spoilt := testbed.Bytes(s.answer(1, 20))
		spoilt[len(spoilt)-3] ^= 1
		r.play(s.question(1, 10), s.answer(1, 10), s.question(1, 20), testbed.Hex(spoilt), s.question(1, 20), s.answer(1, 20), s.question(1, 10), s.answer(1, 10))
		c := r.connect()
		c.expect(read10, "03 02 00 0A")
		c.expect(read20, "03 02 00 14")
		c.expect(read10, "03 02 00 0A")
	})
}

func TestNeighboursCorruptReplyPaysNothing(t *testing.T) {
	forEach(t, subjects[3:4], "timeout: 1s, retries: 0", func(r *rig, s subject) {
		c := r.connect()
		s.serve(r, s.module(1))
		c.expect(read10, "03 02 00 0A")
		c.expect("02 03 00 0A 00 01", "83 0B")
		c.expect("02 03 00 0A 00 02", "83 0B")

		// The neighbour's two replies come while module 1 is asked, the first of them spoilt.
		spoilt := testbed.Bytes(s.answer(2, 10))
		spoilt[len(":0203020")] ^= 1
		r.a.Inject(testbed.Piece{After: 300 * ms, Data: spoilt}, testbed.Piece{After: 500 * ms, Data: testbed.Bytes(testbed.ASCII("02 03 04 000A 000B"))})
		s.serve(r, testbed.Queueing(1300*ms, s.module(1)))
		c.expect(read10, "83 0B")
		if got := c.ask(read20); got != "03 02 00 14" && got != "83 0B" {
			r.t.Errorf("value 20 was read as %s", got)
		}
	})
}

func TestSlowTextModuleDoesNotAnswerForItsNeighbour(t *testing.T) {
	for _, temper := range tempers {
		for _, neighbour := range []time.Duration{0, 5 * ms, 150 * ms, 450 * ms} {
			for _, need := range []time.Duration{310 * ms, 500 * ms, 1300 * ms, 2500 * ms} {
				forEach(t, subjects[4:], "", func(r *rig, s subject) {
					other := testbed.Table(map[string]string{s.question(2, 10): s.answer(2, 99)})
					if s.serve(r, temper(need, s.module(1)), temper(neighbour, other)); neighbour == 0 {
						s.serve(r, temper(need, s.module(1)))
					}
					served := make(chan int)
					go func() {
						n := 0
						for c, until := r.connect(), time.Now().Add(time.Minute); time.Now().Before(until); time.Sleep(10 * ms) {
							if got := c.ask("02 03 00 0A 00 01"); got == "03 02 00 63" {
								n++
							} else if got[0] != '8' {
								r.t.Errorf("the neighbour of a module that needs %v was read as %s", need, got)
							}
						}
						served <- n
					}()
					own, _ := alternate(r.connect(), 10*ms, time.Minute)
					if n := <-served; own < 3 || n < 3 && neighbour > 0 {
						r.t.Errorf("a module that needs %v served %d reads, and its neighbour (%v) %d", need, own, neighbour, n)
					}
				})
			}
		}
	}
}

func TestReplyKeptByASerialServerIsNotTakenForTheNext(t *testing.T) {
	for _, outage := range []time.Duration{1500 * ms, time.Minute} {
		forEach(t, serverSubjects, "", func(r *rig, s subject) {
			r.a.Keep(30 * ms)
			s.serve(r, testbed.Queueing(20*ms, s.module(1)))
			c := r.connect()
			c.expect(read10, "03 02 00 0A")
			c.send(read20)
			time.Sleep(15 * ms)
			r.a.Plug(false)
			c.receive()
			time.AfterFunc(outage, func() { r.a.Plug(true) })
			time.Sleep(outage - 10*ms)
			for c.ask(read10) == "83 0A" {
				time.Sleep(ms)
			}
			if served, lastFailure := alternate(c, 0, 5*time.Second); served < 100 || lastFailure > 0 {
				r.t.Errorf("%d reads were served on the new connection, and one failed after %v", served, lastFailure)
			}
		})
	}
}

func TestKeptReplyIsNotForgottenOverANewerOne(t *testing.T) {
	forEach(t, serverSubjects, "", func(r *rig, s subject) {
		r.a.Keep(45 * ms)
		s.serve(r, testbed.Queueing(20*ms, s.module(1)))
		c := r.connect()
		c.expect(read20, "03 02 00 14") // so the server is none that hangs up after each reply
		c.expect(read10, "03 02 00 0A")
		c.send(read20)
		time.Sleep(15 * ms)
		r.a.Plug(false)
		c.receive()
		time.AfterFunc(1500*ms, func() { r.a.Plug(true) })
		for c.ask(write10) == "86 0A" {
			time.Sleep(ms)
		}
		c.expect(read10, "03 02 00 0A")
	})
}

func TestOwedReplyOutlastsThePortsName(t *testing.T) {
	for name, change := range map[string]func(r *rig, config string){
		"renamed": func(r *rig, config string) { r.load(strings.Replace(config, `port: "A"`, `port: "a"`, 1)) },
		"given up and taken again": func(r *rig, config string) {
			r.load(strings.Replace(config, `port: "A"`, `port: "B"`, 1))
			r.load(config)
		},
	} {
		t.Run(name, func(t *testing.T) {
			forSubjects(t, "retries: 0", func(r *rig, s subject) {
				s.serve(r, testbed.Queueing(500*ms, s.module(1)))
				c := r.connect()
				c.expect(read10, "83 0B")
				change(r, s.config("timeout: 2s"))
				c.expect(read20, "03 02 00 14")
			})
		})
	}
}

func TestSpoiltEchoIsNotForgotten(t *testing.T) {
	forEach(t, subjects[:4], "", func(r *rig, s subject) {
		c := r.connect()
		s.serve(r, echo, s.module(1))
		c.expect(read10, "03 02 00 0A")
		for _, instead := range []string{"55 AA 55 AA", ""} {
			s.serve(r, func([]byte) []testbed.Piece { return testbed.SayAfter(0, instead) }, s.module(1))
			c.expect(read10, "03 02 00 0A")
		}
		s.serve(r, echo)
		c.expect(write10, "86 0B")
	})
}

func TestAnswerToACommandWithoutReplyFailsIt(t *testing.T) {
	const config = `
buses: { a: { port: A, protocol: adam } }
devices: { m: { bus: a, address: 1, points: { go: { trigger: 1, write: { send: "${AA}G", reply: none } } } } }
map: [{ at: coil.0, from: m.go }]`
	for answer, want := range map[string]string{"": "05 00 00 FF 00", "00 FF": "05 00 00 FF 00", testbed.Hex([]byte("@253NAK160;FF")): "85 04", "!01\r": "85 04"} {
		withRig(t, config, func(r *rig) {
			r.a.Respond(testbed.Together(echo, func([]byte) []testbed.Piece { return testbed.Say(answer) }))
			r.connect().expect("01 05 00 00 FF 00", want)
		})
	}
}

func TestSleepingDeviceIsServedBesideASlowOne(t *testing.T) {
	withRig(t, "server: { request_timeout: 1m }\nbuses: { a: { port: A, passthrough: 1-2 } }", func(r *rig) {
		modules := []testbed.Responder{
			testbed.Sleeping(time.Second, (&testbed.Slave{Address: 1}).Respond),
			testbed.Queueing(time.Second, (&testbed.Slave{Address: 2}).Respond),
		}
		r.a.Respond(func(request []byte) []testbed.Piece { return modules[request[0]-1](request) }) // only its own address keeps it awake
		c, busy := r.connect(), r.connectFrom("127.0.0.2")
		busy.send(slices.Repeat([]string{"02 03 0000 0001"}, 200)...)
		time.Sleep(20 * time.Second)
		for n := range 6 {
			between(t, "a read", c.expect(fmt.Sprintf("01 03 %04X 0001", n), fmt.Sprintf("03 02 03 %02X", 0xE8+n)), 0, 12*time.Second)
		}
	})
}
