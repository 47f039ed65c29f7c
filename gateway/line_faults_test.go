package gateway

import (
	"slices"
	"strings"
	"sync"
	"testing"
	"time"

	"github.com/busloom/busloom/internal/testbed"
)

func TestLateReplyIsNotTakenForTheNext(t *testing.T) {
	for _, delay := range []time.Duration{210 * ms, 300 * ms, 390 * ms} {
		forSubjects(t, "timeout: 200ms, retries: 0", func(r *rig, s subject) {
			r.a.Respond(func(request []byte) []testbed.Piece {
				if testbed.Spell(request) == s.question(1, 10) {
					return testbed.SayAfter(delay, s.answer(1, 10))
				}
				return testbed.SayAfter(195*ms, s.answer(1, 20))
			})
			c := r.connect()
			c.expect(read10, "83 0B")
			c.expect(read20, "03 02 00 14")
		})
	}
}

func TestOwedReplyDoesNotHoldBackAnotherDevice(t *testing.T) {
	forSubjects(t, "timeout: 200ms, retries: 0", func(r *rig, s subject) {
		r.a.Respond(testbed.Together(testbed.Delayed(300*ms, s.module(1)), testbed.Delayed(150*ms, func(request []byte) []testbed.Piece {
			return testbed.Table(map[string]string{s.question(2, 10): s.answer(2, 99)})(request)
		})))
		c := r.connect()
		c.expect(read10, "83 0B")
		c.expect("02 03 00 0A 00 01", "03 02 00 63")
		heard := r.a.Heard()
		between(r.t, "the pause before another address", heard[1].Start.Sub(heard[0].End), 200*ms, 210*ms)
	})
}

func TestRetryThatTookALateReplyIsOwedOneItself(t *testing.T) {
	forSubjects(t, "timeout: 200ms, retries: 1", func(r *rig, s subject) {
		r.a.Respond(testbed.Delayed(300*ms, s.module(1)))
		c := r.connect()
		c.expect(read10, "03 02 00 0A")
		c.expect(read20, "03 02 00 14")
	})
}

func echo(request []byte) []testbed.Piece { return []testbed.Piece{{Data: request}} }

func TestEchoIsNotAnAcknowledgement(t *testing.T) {
	forSubjects(t, "echo: true", func(r *rig, s subject) {
		c := r.connect()
		r.a.Respond(echo)
		c.expect(write10, "86 0B")
		r.a.Respond(testbed.Together(echo, s.module(1)))
		c.expect(write10, written)
		c.expect(read10, "03 02 00 0A")
	})
}

func TestUndeclaredEchoGetsAHintAndIsRemembered(t *testing.T) {
	forSubjects(t, "", func(r *rig, _ subject) {
		c := r.connect()
		r.a.Respond(echo)
		c.expect(read10, "83 0B")
		r.wantLog("set echo: true")
		c.expect(write10, "86 0B")
	})
}

// The echo of this read of 24 coils has the length and byte count of its reply.
func TestEchoThatLooksLikeAReplyIsNoValue(t *testing.T) {
	withRig(t, "buses: { a: { port: A, passthrough: 1 } }", func(r *rig) {
		r.a.Respond(echo)
		r.connect().expect("01 01 03 00 00 18", "81 0B")
	})
}

func TestPaddingAroundAReply(t *testing.T) {
	forSubjects(t, "retries: 0", func(r *rig, s subject) {
		c := r.connect()
		for _, pad := range []string{"00", "FF", "00 FF 00"} {
			r.a.Respond(func([]byte) []testbed.Piece {
				return testbed.Say(pad + testbed.Hex(testbed.Bytes(s.answer(1, 10))) + pad)
			})
			between(r.t, "a padded reply", c.expect(read10, "03 02 00 0A"), 0, 40*ms)
		}
	})
}

func inPieces(frame string, size int, pause time.Duration) (pieces []testbed.Piece) {
	for piece := range slices.Chunk(testbed.Bytes(frame), size) {
		pieces = append(pieces, testbed.Piece{After: time.Duration(len(pieces)+1) * pause, Data: piece})
	}
	return pieces
}

func TestReplyInPieces(t *testing.T) {
	forSubjects(t, "timeout: 60ms, retries: 0", func(r *rig, s subject) {
		for _, size := range []int{1, 3} {
			r.a.Respond(func([]byte) []testbed.Piece { return inPieces(s.answer(1, 10), size, 50*ms) })
			r.connect().expect(read10, "03 02 00 0A")
		}
	})
}

func TestVendorFunctionEndsByCRCAndSilence(t *testing.T) {
	withRig(t, "buses: { a: { port: A, passthrough: 1 } }", func(r *rig) {
		r.a.Respond(func([]byte) []testbed.Piece { return inPieces("00"+rtu("01 41 DE AD BE EF 01")+"FF", 3, 50*ms) })
		r.connect().expect("01 41 07", "41 DE AD BE EF 01")

		r.a.Respond(nil)
		r.connect().expect("01 41 07", "C1 0B")
		r.wantRequests(rtu("01 41 07"), rtu("01 41 07")) // it may be a write, so it is not retried
	})
}

func TestForeignFrameIsSkippedAndCounted(t *testing.T) {
	forSubjects(t, "retries: 0", func(r *rig, s subject) {
		// In RTU the foreign frame's data even holds a valid reply.
		foreign := s.frame("02 03 08"+rtu("01 03 02 0063")+"00", "!020063")
		r.a.Respond(func([]byte) []testbed.Piece {
			return append(inPieces(foreign, 1, ms), testbed.SayAfter(60*ms, s.answer(1, 10))...)
		})
		r.connect().expect(read10, "03 02 00 0A")
		if got := (monitor{r.g}).Snapshot().Devices[0].Errors.Foreign; got != 1 {
			r.t.Errorf("%d foreign frames were counted, want 1", got)
		}
	})
}

func TestNothingCarriesIntoTheNextTransaction(t *testing.T) {
	forSubjects(t, "retries: 0", func(r *rig, s subject) {
		c := r.connect()
		stale := testbed.Bytes(s.answer(1, 99))
		r.a.Respond(func([]byte) []testbed.Piece { return []testbed.Piece{{After: ms, Data: stale[:len(stale)-2]}} })
		c.expect(read10, "83 0B")

		time.Sleep(time.Second)
		r.a.Inject(testbed.Piece{Data: stale[len(stale)-2:]}, testbed.Piece{Data: stale})
		r.a.Respond(func(request []byte) []testbed.Piece {
			return append([]testbed.Piece{{Data: stale[:4]}}, s.module(1)(request)...)
		})
		c.expect(read10, "03 02 00 0A")
	})
}

func TestEndlessNoiseDoesNotExtendTheDeadline(t *testing.T) {
	forSubjects(t, "retries: 0", func(r *rig, s subject) {
		start := testbed.Hex(testbed.Bytes(s.answer(1, 10))[:3]) // for ever the start of a reply
		c := r.connect()
		r.a.Respond(func([]byte) []testbed.Piece { return inPieces(strings.Repeat(start, 1000), 3, 10*ms) })
		between(r.t, "a read answered by noise", c.expect(read10, "83 0B"), 300*ms, 400*ms)

		time.Sleep(time.Minute)
		r.a.Respond(s.module(1))
		r.a.Inject(inPieces(strings.Repeat("55", 5000), 1, ms)...)
		time.Sleep(10 * ms)
		between(r.t, "a read on a jammed line", c.expect(read10, "83 0B"), 300*ms, 700*ms)
		r.wantLog("never falls silent")

		time.Sleep(5 * time.Second)
		c.expect(read10, "03 02 00 0A")
	})
}

func TestIntactReplyOfTheWrongShapeIsNotAccepted(t *testing.T) {
	for _, c := range []struct{ request, modbus, text, want string }{
		{read10, "01 03 04 0063 0063", ">00630063", "83 0B"},
		{read10, "01 04 02 0063", "!010063", "83 0B"},
		{read10, "02 03 02 0063", ">063", "83 0B"},
		{read10, "01 84 02", "?02", "83 0B"},
		{write10, "01 06 000B 0007", "!02", "86 0B"},
		{write10, "01 06 000A 0008", ">", "86 0B"},
	} {
		forSubjects(t, "retries: 0", func(r *rig, s subject) {
			r.a.Respond(func([]byte) []testbed.Piece { return testbed.Say(s.frame(c.modbus, c.text)) })
			r.connect().expect(c.request, c.want)
		})
	}
}

func TestLostAcknowledgementDoesNotRepeatAWrite(t *testing.T) {
	forSubjects(t, "retries: 3", func(r *rig, s subject) {
		r.connect().expect(write10, "86 0B")
		time.Sleep(time.Minute)
		r.wantRequests(s.order())
	})
	withRig(t, meter("retry_writes: true", "at: holding.10, from: m.holding.10"), func(r *rig) {
		r.play(rtu(write10), "", rtu(write10), rtu(write10))
		r.connect().expect(write10, written)
	})
}

func TestBroadcastIsSentOnceAndFollowedByAPause(t *testing.T) {
	config := strings.Replace(meter("max_age: 1h", "at: holding.10, from: m.holding.10"), "port: A", "port: A, broadcast: true, retries: 3", 1)
	withRig(t, config, func(r *rig) {
		r.slave()
		c := r.connect()
		c.expect(read10, "03 02 03 F2")
		between(t, "a broadcast", c.expect("00 06 00 0A 00 07", written), 0, 20*ms)
		c.expect(read10, "03 02 00 07")
		c.expect("00 03 00 0A 00 01", "83 0A")
		c.expect("00 41 00", "C1 01")
		r.wantRequests(rtu(read10), rtu("00 06 00 0A 00 07"), rtu(read10))
		heard := r.a.Heard()
		between(t, "the turnaround", heard[2].Start.Sub(heard[1].End), 100*ms, 110*ms)
	})
}

func TestStrayExceptionDoesNotEndPolling(t *testing.T) {
	withRig(t, meter("poll: 1s", "at: holding.10, from: m.holding.10"), func(r *rig) {
		r.a.Respond(testbed.Table(map[string]string{rtu(read10): rtu("01 83 02")}))
		time.Sleep(5500 * ms)
		c := r.connect()
		c.expect(read10, "83 02")
		r.slave()
		time.Sleep(time.Second)
		if took := c.expect(read10, "03 02 03 F2"); took != 0 {
			t.Errorf("the value was not polled: it took %v", took)
		}
	})
}

func TestQuirks(t *testing.T) {
	const writeThree, writeCoils = "01 10 00 00 00 03 06 00 01 00 02 00 03", "01 0F 00 00 00 03 01 05"
	for _, c := range []struct {
		keys, request string
		want          []string
	}{
		{"", writeThree, []string{writeThree}},
		{"write_function: single", writeThree, []string{"01 06 0000 0001", "01 06 0001 0002", "01 06 0002 0003"}},
		{"write_function: single", writeCoils, []string{"01 05 0000 FF00", "01 05 0001 0000", "01 05 0002 FF00"}},
		{"write_function: multiple", "01 06 00 01 00 09", []string{"01 10 0001 0001 02 0009"}},
		{"write_function: multiple", "01 05 00 01 FF 00", []string{"01 0F 0001 0001 01 01"}},
		{"max_registers: 2", writeThree, []string{"01 10 0000 0002 04 0001 0002", "01 06 0002 0003"}},
		{"max_registers: 2", "01 03 00 00 00 03", []string{"01 03 0000 0002", "01 03 0002 0001"}},
		{"max_bits: 2", "01 01 00 00 00 03", []string{"01 01 0000 0002", "01 01 0002 0001"}},
	} {
		withRig(t, meter(c.keys, "at: holding.0, from: m.holding.0, count: 3", "at: coil.0, from: m.coil.0, count: 3"), func(r *rig) {
			r.slave()
			if reply := r.connect().ask(c.request); reply[:2] != c.request[3:5] {
				t.Errorf("with %s, %s got %s", c.keys, c.request, reply)
			}
			for i := range c.want {
				c.want[i] = rtu(c.want[i])
			}
			r.wantRequests(c.want...)
		})
	}
}

func TestMixedLine(t *testing.T) {
	const config = `
buses: { a: { port: A, retries: 0 } }
devices:
  hash: { bus: a, address: 35 }
  colon: { bus: a, address: 58 }
  text: { bus: a, address: 1, profile: adam-4080, max_age: 0 }
map:
  - { at: input.0, from: hash.input.0 }
  - { at: input.1, from: text.counter }
  - { at: input.5, from: colon.input.0 }`
	withRig(t, config, func(r *rig) {
		r.play(
			rtu("23 04 0000 0001"), rtu("23 04 02 3E 0D"),
			"\r", "",
			"#010\r", ">000002FE\r",
			"#011\r", ">00000001\r",
			rtu("3A 04 0000 0001"), rtu("3A 04 02 0D 0A"),
		)
		r.connect().expect("01 04 00 00 00 06", "04 0C 3E 0D 00 00 02 FE 00 00 00 01 0D 0A")
	})
}

func TestClientsSwitchingRelaysNeverUndoEachOther(t *testing.T) {
	withRig(t, oven("max_age: 1h"), func(r *rig) {
		r.a.Respond(relays())
		var clients sync.WaitGroup
		for _, coil := range []string{"00 00", "00 01"} {
			clients.Go(func() {
				c := r.connect()
				for i := range 20 {
					value, bit := []string{"FF 00", "00 00"}[i%2], []string{"01", "00"}[i%2]
					c.expect("01 05 "+coil+" "+value, "05 "+coil+" "+value)
					c.expect("01 01 "+coil+" 00 01", "01 01 "+bit)
				}
			})
		}
		clients.Wait()
	})
}

func TestNoWriteLandsInsideAReadModifyWrite(t *testing.T) {
	for _, rival := range []string{"09 06 00 00 00 F0", "00 06 00 00 00 F0"} {
		config := strings.Replace(meter("unit: 9", "at: coil.0, from: m.holding.0, bit: 0"), "port: A", "port: A, broadcast: true", 1)
		withRig(t, config, func(r *rig) {
			s := r.slave()
			r.connect().send("01 05 00 00 FF 00")
			time.Sleep(6 * ms) // its read is on the wire
			r.connect().expect(rival, rival[3:])
			time.Sleep(time.Second)
			if got := s.Register(0); got != 0xF0 {
				t.Errorf("after %s the register is %#x, want 0xf0", rival, got)
			}
		})
	}
}
