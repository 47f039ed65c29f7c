package gateway

import (
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/busloom/busloom/internal/testbed"
)

// These are the cases in which a peer bends the rules.

func TestASCIIReplyThatStartsWithAnotherCharacter(t *testing.T) {
	withRig(t, "buses: { a: { port: A, protocol: ascii, passthrough: 1 } }", func(r *rig) {
		r.play(":0110001400010203E8ED\r\n", ">011000140001DA\r\n", ":0110001500010203E8EC\r\n", ">011000150001DA\r\n")
		c := r.connect()
		c.expect("01 10 00 14 00 01 02 03 E8", "10 00 14 00 01")
		c.expect("01 10 00 15 00 01 02 03 E8", "90 0B")
	})
}

func TestASCIIReplyWithPauses(t *testing.T) {
	forEach(t, subjects[2:4], "retries: 0", func(r *rig, s subject) {
		c := r.connect()
		for pause, want := range map[time.Duration]string{500 * ms: "03 02 00 0A", 950 * ms: "03 02 00 0A", 1100 * ms: "83 0B"} {
			r.a.Respond(func([]byte) []testbed.Piece {
				return testbed.Delayed(5*ms-pause, func([]byte) []testbed.Piece { return inPieces(s.answer(1, 10), 5, pause) })(nil)
			})
			c.expect(read10, want)
			time.Sleep(10 * time.Second)
		}
	})
}

// replying answers a Modbus TCP request with its transaction id and then these bytes.
func replying(rest string) testbed.Responder {
	return func(adu []byte) []testbed.Piece { return testbed.Say(testbed.Hex(adu[:2]) + rest) }
}

func TestExceptionInABrokenEnvelope(t *testing.T) {
	forEach(t, linkSubjects, "retries: 0", func(r *rig, s subject) {
		c := r.connect()
		for _, reply := range []string{"0000 0002 01 83 02", "0000 0006 01 83 02", "0000 0000 01 83 02", "0000 0003 01 83 02 C0 F1", "0000 0006 01 83 02 00 00 01"} {
			r.a.Respond(replying(reply))
			c.expect(read10, "83 02")
			s.serve(r, s.module(1))
			c.expect(read10, "03 02 00 0A")
		}
		if n := r.a.Opens(); n != 1 {
			r.t.Errorf("the link was opened %d times", n)
		}
	})
}

func TestHeartbeatOfAConverter(t *testing.T) {
	for _, beat := range []string{"Q", "www.usr.cn", "\x00"} {
		forEach(t, slices.Concat(linkSubjects[:2], serverSubjects), "", func(r *rig, s subject) {
			s.serve(r, s.module(1))
			r.a.Inject(inPieces(strings.Repeat(testbed.Hex([]byte(beat)), 100), len(beat), 103*ms)...)
			c := r.connect()
			for range 300 {
				c.expect(write10, written)
				time.Sleep(7 * ms)
			}
		})
	}
}

func TestDeviceThatClosesAfterEveryReply(t *testing.T) {
	forEach(t, linkSubjects[:2], "", func(r *rig, s subject) {
		served := 0
		s.serve(r, func(request []byte) []testbed.Piece {
			if served == r.a.Opens() { // it takes one request on each connection
				return nil
			}
			served = r.a.Opens()
			r.hangUp(23 * ms) // 5 ms after the reply
			return s.module(1)(request)
		})
		c := r.connect()
		c.expect(read10, "03 02 00 0A")
		c.ask(write10)
		for range 20 {
			between(r.t, "a read and a write", c.expect(read10, "03 02 00 0A")+c.expect(write10, written), 0, 50*ms)
		}

		time.Sleep(time.Second)
		s.serve(r, s.module(1))
		c.expect(read10, "03 02 00 0A")
		c.expect(read10, "03 02 00 0A")
		between(r.t, "a read once the habit is gone", c.expect(read10, "03 02 00 0A"), 0, 20*ms)
	})
}

func TestUnitIDOfAModbusTCPReply(t *testing.T) {
	for keys, want := range map[string]string{"address: 255": "03 02 00 0A", "address: 0": "03 02 00 0A", "address: 7": "83 0B", "address: 7, lenient: true": "03 02 00 0A"} {
		for _, reach := range []string{"unit: 1 } }", "} }\nmap: [{ at: holding.10, from: m.holding.10 }]"} {
			withRig(t, `buses: { a: { port: "`+modbusTCP+`" } }`+"\ndevices: { m: { bus: a, "+keys+", "+reach, func(r *rig) {
				r.a.Respond(replying("0000 0005 01 03 02 000A"))
				r.connect().expect(read10, want)
			})
		}
	}
}

func TestLenientDevice(t *testing.T) {
	for _, c := range []struct{ request, reply, strict string }{
		{"01 05 00 00 01 00", "01 05 00 00 01 00", "85 03"},
		{"01 10 00 00 00 01 04 00 00 00 07", "01 10 00 00 00 01", "90 03"},
		{"01 03 00 00 00 01", "01 03 04 00 00 00 07", "83 0B"},
		{"01 03 00 00 00 01", "01 03 00 02 17 81", "83 0B"},
		{"01 03 00 00", "01 83 02", "83 03"},
	} {
		passedThrough := []subject{subjects[1], subjects[3], serverSubjects[0], linkSubjects[1]}
		device := func(s subject) testbed.Responder {
			return testbed.Table(map[string]string{s.frame(c.request, ""): s.frame(c.reply, "")})
		}
		forEach(t, passedThrough, "", func(r *rig, s subject) {
			s.serve(r, device(s))
			r.connect().expect(c.request, c.strict)
			r.wantLog("set lenient: true")
		})
		forEach(t, passedThrough, "lenient: true", func(r *rig, s subject) {
			s.serve(r, device(s))
			r.connect().expect(c.request, c.reply[3:])
			r.g.traffic.After(0) // describing it must not panic
		})
	}
}

func TestLenientDeviceGivesNoWrongValue(t *testing.T) {
	forEach(t, subjects[:4], "lenient: true", func(r *rig, s subject) {
		c := r.connect()
		s.serve(r, echo)
		c.expect(read10, "83 0B")
		if s.mapped { // the map has to know where the registers are
			s.serve(r, testbed.Table(map[string]string{s.question(1, 10): s.frame("01 03 0002 1781", "")}))
			c.expect(read10, "83 0B")
		}
		s.serve(r, echo, testbed.Queueing(500*ms, s.module(1)))
		if served, _ := alternate(c, 10*ms, time.Minute); served < 20 {
			r.t.Errorf("%d reads were served", served)
		}
	})
}

func TestHintNamesTheCause(t *testing.T) {
	for _, c := range []struct {
		subject subject
		module  testbed.Responder
		want    string
	}{
		{subjects[1], always(rtu("07 03 02 000A")), "came from address 7"},
		{subjects[3], always(testbed.ASCII("07 03 02 000A")), "came from address 7"},
		{linkSubjects[1], replying("0000 0005 07 03 02 000A"), "came from address 7"},
		{linkSubjects[1], always("7777 0000 0005 01 03 02 000A"), "transaction id 30583"},
		{serverSubjects[0], nil, "write modbus-tcp:// in place of tcp://"},
		{serverSubjects[0], always("0103 0000 0003 01 83 01"), "the reply is in Modbus TCP; write modbus-tcp://"},
		{subjects[3], always("3A 30 B1 30 33 30 B2 30 30 30 41 C6 30 8D 0A"), "set format: 7E1"},
		{subjects[5], always("3E B0 B0 B0 C1 0D 00"), "set format: 7O1"},
	} {
		withRig(t, c.subject.config(""), func(r *rig) {
			r.a.Respond(c.module)
			r.connect().expect(read10, "83 0B")
			r.wantLog(c.want)
		})
	}
}

func always(frame string) testbed.Responder {
	return func([]byte) []testbed.Piece { return testbed.Say(frame) }
}

func TestRTUOnTheModbusTCPPortIsNotForwarded(t *testing.T) {
	for _, frames := range [][]string{
		{"01 03 00 00 00 02 C4 0B"}, {rtu("01 03 0000 000A"), rtu("01 03 0000 000A")}, {rtu("01 10 0000 0002 04 0600 0100")}, {"01 03 00 00", "00 02 C4 0B"},
	} {
		withRig(t, "buses: { a: { port: A, passthrough: 1-255 } }", func(r *rig) {
			c := r.connect()
			for _, frame := range frames {
				_, _ = c.to.Write(testbed.Bytes(frame))
			}
			if got := c.receive(); got != closed {
				t.Errorf("%s got %s", frames, got)
			}
			r.wantRequests()
			r.wantLog("RTU over TCP")
		})
	}
}
