package gateway

import (
	"fmt"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/busloom/busloom/internal/testbed"
)

// A way is one of those in which a master can send serial frames.
type way struct{ port, protocol string }

var (
	onALine = []way{{"/dev/ttyS1", "rtu"}, {"/dev/ttyS1", "ascii"}}
	ways    = append(slices.Clone(onALine), way{"tcp://127.0.0.1:4001", "rtu"}, way{"tcp://127.0.0.1:4001", "ascii"}, way{"udp://127.0.0.1:4001", "rtu"}, way{"udp://127.0.0.1:4001", "ascii"})
	streams = ways[:4]
)

func (w way) listen(keys string) string {
	return fmt.Sprintf("listen: [{ port: %q, protocol: %s, %s }]", w.port, w.protocol, keys)
}

func (w way) master(r *rig) frameMaster {
	m := frameMaster{rig: r, frame: map[string]func(string) string{"rtu": rtu, "ascii": testbed.ASCII}[w.protocol]}
	switch w.port[:3] {
	case "tcp":
		m.master = r.socketMaster()
	case "udp":
		m.master = r.udpMaster("127.0.0.1", 50000)
	default:
		m.master = r.serialMaster()
	}
	return m
}

// forWays runs a test behind a listener of each way, on a plant with the map at
// unit 1 and its device passed through as unit 9.
func forWays(t *testing.T, ways []way, keys string, test func(*rig, frameMaster, way)) {
	for _, w := range ways {
		t.Run(w.port[:4]+" "+w.protocol, func(t *testing.T) {
			withRig(t, "server: { "+w.listen(keys)+" }\n"+twenty, func(r *rig) { test(r, w.master(r), w) })
		})
	}
}

const value10 = "01 03 02 03 F2"

func TestSerialMasterIsServed(t *testing.T) {
	forWays(t, ways, "", func(r *rig, m frameMaster, _ way) {
		r.slave()
		m.expect(read10, value10)
		m.expect(write10, write10)
		m.expect(write10, write10)
		m.expect("01 10 00 0A 00 02 04 00 01 00 02", "01 10 00 0A 00 02")
		m.expect("09 03 00 0A 00 02", "09 03 04 00 01 00 02")
		m.expect("01 03 00 64 00 01", "01 83 02")
		m.expect("01 08 00 00 12 34", "01 08 00 00 12 34")
		m.expect("01 41 07", "01 C1 01")
		for _, other := range []string{"02 03 00 0A 00 01", "FF 03 00 0A 00 01", "00 03 00 0A 00 01", value10, "01 83 02"} {
			m.expect(other, silence)
		}
		s := monitor{r.g}.Snapshot()
		if s.Requests != 8 || len(s.Exceptions) != 2 || len(s.Clients) != 1 || !s.Clients[0].MayWrite {
			r.t.Errorf("the page shows %d requests, the exceptions %v and the clients %v", s.Requests, s.Exceptions, s.Clients)
		}
	})
}

// The frames are those of Modbus over Serial Line V1.02 and the FLEX-3015's manual.
func TestLiteralFramesOfASerialMaster(t *testing.T) {
	for protocol, frames := range map[string][2]string{
		"rtu":   {"01 04 00 00 00 08 F1 CC", "01 04 10 07 CF 80 00 80 00 80 00 80 00 80 00 80 00 80 00 43 3C"},
		"ascii": {":010400000008F3\r\n", ":01041007CF8000800080008000800080008000" + "95\r\n"},
	} {
		withRig(t, "server: { "+way{"COM3", protocol}.listen("")+" }\nbuses: { a: { port: A, passthrough: 1 } }", func(r *rig) {
			r.play("01 04 00 00 00 08 F1 CC", "01 04 10 07 CF 80 00 80 00 80 00 80 00 80 00 80 00 80 00 43 3C")
			m := r.serialMaster()
			m.send(testbed.Bytes(frames[0]))
			if got := testbed.Spell(m.await(time.Second)); got != frames[1] {
				t.Errorf("got %q, want %q", got, frames[1])
			}
		})
	}
}

func TestCachedReplyStartsRightAfterTheSilence(t *testing.T) {
	for baud, want := range map[int]time.Duration{1200: 29167 * time.Microsecond, 9600: 3646 * time.Microsecond, 115200: 1750 * time.Microsecond} {
		forWays(t, onALine, fmt.Sprint("baud: ", baud), func(r *rig, m frameMaster, _ way) {
			r.slave()
			m.expect(read10, value10)
			between(r.t, "a cached reply", m.expect(read10, value10), want-time.Microsecond, want+time.Microsecond)
		})
	}
}

func TestNoiseNeverCostsTheNextRequest(t *testing.T) {
	forWays(t, streams, "", func(r *rig, m frameMaster, _ way) {
		r.slave()
		request := testbed.Bytes(m.frame(read10))
		spoilt := slices.Clone(request)
		spoilt[4] ^= 1
		long := testbed.Bytes(m.frame("02 10 0000 007B F6" + strings.Repeat("00", 246)))
		for _, noise := range [][]byte{
			{0}, {0xFF}, {0x55}, {1}, {1, 3}, {2, 0x41, 9}, request[:5], request[:len(request)-1], spoilt, long[:20],
			testbed.Bytes("02 03 FA 01 02"), []byte(":01"), slices.Repeat([]byte{0x55, 0x41}, 600),
		} {
			for _, pause := range []time.Duration{0, 10 * ms, 200 * ms, 5 * time.Second} {
				m.send(noise)
				if pause > 0 {
					if got := m.hear(pause); got != silence {
						r.t.Errorf("the noise % X got %s", noise, got)
					}
				}
				between(r.t, fmt.Sprintf("a read %v after % X", pause, noise[:min(len(noise), 12)]), m.expect(read10, value10), 0, 100*ms)
			}
		}
		for _, size := range []int{1, 3} { // as a USB adapter delivers it, and with padding
			for piece := range slices.Chunk(slices.Concat([]byte{0}, request, []byte{0xFF}), size) {
				time.Sleep(2 * ms)
				m.send(piece)
			}
			if got := m.hear(time.Second); got != value10 {
				r.t.Errorf("a request in pieces of %d got %s", size, got)
			}
		}
	})
}

func TestOtherSlavesDataIsNoRequest(t *testing.T) {
	order := rtu(write10)
	forWays(t, []way{ways[0], ways[2]}, "", func(r *rig, m frameMaster, _ way) {
		r.slave()
		for _, talk := range [][2]string{
			{"02 03 0000 0004", "02 03 08" + order},
			{"02 03 0000 0006", "02 03 0C 0000" + order + "0000"},
			{"02 03 0000 0008", "02 03 10 000001" + rtu("02 03 10 000001")[18:] + order + "000000"}, // starts as a request would
			{"02 10 0000 0004 08" + order, "02 10 0000 0004"},
			{"02 41 07", "02 41" + order},
		} {
			whole := testbed.Bytes(rtu(talk[0]) + rtu(talk[1]))
			asked := len(testbed.Bytes(rtu(talk[0])))
			// Wherever the pieces are cut, and whether or not the request was heard.
			for from := 0; from <= asked; from += asked {
				for cut := from; cut < len(whole); cut++ {
					for _, piece := range [][]byte{whole[from:min(cut, asked)], whole[min(cut, asked):asked], whole[asked:max(cut, asked)], whole[max(cut, asked):]} {
						if len(piece) > 0 {
							m.send(piece)
							time.Sleep(16 * ms)
						}
					}
					m.expect("09 03 00 00 00 01", "09 03 02 03 E8")
				}
			}
		}
		if slices.Contains(r.a.Requests(), order) {
			r.t.Error("another slave's data was carried out as a write")
		}
	})
}

func TestMasterThatHasSpokenAgainNeverGetsTheOldReply(t *testing.T) {
	forWays(t, ways, "", func(r *rig, m frameMaster, w way) {
		r.a.Respond(testbed.Queueing(200*ms, (&testbed.Slave{Address: 1}).Respond))
		for i, again := range []func() string{
			func() string { m.say("09 03 00 14 00 01"); return "09 03 02 03 FC" },
			func() string { m.say("02 03 00 14 00 01"); return silence },
			func() string { m.send(testbed.Bytes(m.frame("09 03 00 14 00 01"))[1:]); return silence }, // spoilt
		} {
			for _, after := range []time.Duration{10 * ms, 150 * ms, 205 * ms} {
				m.say("09 03 00 0A 00 01")
				time.Sleep(after)
				if want, got := again(), m.hear(2*time.Second); got != want {
					r.t.Errorf("case %d: %v after the first request the second got %s, want %s", i, after, got, want)
				}
			}
		}
		if w.port[:3] != "udp" { // a stray byte is not the master
			m.say("09 03 00 0A 00 01")
			time.Sleep(100 * ms)
			m.send([]byte{0xF8})
			if got := m.hear(time.Second); got != "09 03 02 03 F2" {
				r.t.Errorf("with a stray byte meanwhile, a read got %s", got)
			}
		}
	})
}

func TestPendingWriteIsNotSentOnceTheMasterHasSpokenAgain(t *testing.T) {
	forWays(t, ways, "", func(r *rig, m frameMaster, _ way) {
		s := &testbed.Slave{Address: 1}
		r.a.Respond(testbed.Queueing(250*ms, s.Respond))
		m.say("09 03 00 00 00 01")
		time.Sleep(20 * ms)
		m.say(write10)
		time.Sleep(100 * ms)
		m.expect("02 03 00 00 00 01", silence)
		if got := s.Register(10); got != 1010 {
			r.t.Errorf("the register holds %d", got)
		}
	})
}

func TestReplyWithin(t *testing.T) {
	config := meter("timeout: 2s, max_age: 5s, unit: 9", "at: holding.0, from: m.holding.0, count: 30")
	forWays(t, ways, "", func(r *rig, m frameMaster, w way) {
		r.load("server: { " + w.listen("") + " }\n" + config)
		s := &testbed.Slave{Address: 1}
		r.a.Respond(testbed.Queueing(1900*ms, s.Respond))
		between(r.t, "a slow read", m.expect(read10, "01 83 06"), 750*ms, 800*ms)
		between(r.t, "a write that waits", m.expect("01 06 00 14 00 07", "01 86 06"), 750*ms, 800*ms)
		time.Sleep(500 * ms)
		between(r.t, "the read again", m.expect(read10, value10), 0, 5*ms)
		between(r.t, "a slow write", m.expect(write10, "01 86 0B"), 750*ms, 800*ms)
		if got := m.hear(5 * time.Second); got != silence || s.Register(10) != 7 || s.Register(20) != 1020 {
			r.t.Errorf("then came %s, and the registers hold %d and %d", got, s.Register(10), s.Register(20))
		}
		r.load("server: { " + w.listen("reply_within: 3s") + " }\n" + config)
		m.say("01 06 00 14 00 07")
		if got := m.hear(3 * time.Second); got != "01 06 00 14 00 07" {
			r.t.Errorf("with more time the write got %s", got)
		}
	})
}

func TestBroadcastOfASerialMaster(t *testing.T) {
	forWays(t, ways, "", func(r *rig, m frameMaster, w way) {
		s := &testbed.Slave{Address: 1}
		r.a.Respond(testbed.Queueing(100*ms, s.Respond))
		m.expect(read10, value10)
		for _, value := range []string{"05", "07"} {
			m.say("00 06 00 0A 00 " + value)
			time.Sleep(10 * ms)
		}
		m.expect(read10, "01 03 02 00 07")
		r.wantRequests(rtu(read10), rtu("01 06 000A 0005"), rtu(write10), rtu(read10))

		r.load("server: { " + w.listen("") + " }\n" + strings.Replace(twenty, "port: A", "port: A, broadcast: true", 1))
		m.expect("00 06 00 0A 00 08", silence)
		r.load("server: { " + w.listen("read_only: true") + " }\n" + twenty)
		m.expect("00 06 00 0A 00 09", silence)
		if got := r.a.Requests()[4:]; !slices.Equal(got, []string{rtu("00 06 000A 0008")}) {
			r.t.Errorf("then the bus carried %q", got)
		}
	})
}

func TestEchoOfASerialListenersReply(t *testing.T) {
	for _, keys := range []string{"echo: true", ""} {
		forWays(t, onALine, keys, func(r *rig, m frameMaster, _ way) {
			r.slave()
			r.master.Respond(func(reply []byte) []testbed.Piece {
				m.replies <- reply
				return echo(reply)
			})
			pairs := [][2]string{{write10, write10}, {write10, write10}, {"01 10 00 0A 00 01 02 00 07", "01 10 00 0A 00 01"}, {"01 08 00 00 12 34", "01 08 00 00 12 34"}}
			if keys == "" {
				pairs = slices.Insert(pairs, 0, [2]string{read10, value10})
			}
			for _, pair := range pairs {
				m.expect(pair[0], pair[1])
				if got := m.hear(time.Second); got != silence {
					r.t.Errorf("after the reply to %s came %s", pair[0], got)
				}
			}
			if keys == "" {
				r.wantLog("set echo: true on the listener")
			}
		})
	}
}

func TestSerialListenerReopensItsPort(t *testing.T) {
	forWays(t, onALine[:1], "", func(r *rig, m frameMaster, w way) {
		r.slave()
		m.expect(read10, value10)
		r.master.Plug(false)
		time.Sleep(5 * time.Second)
		if got := r.fetch("/api/v1/listeners") + r.fetch("/metrics"); !strings.Contains(got, `"open":false,"problem":"the adapter is unplugged"`) ||
			!strings.Contains(got, `busloom_listener_up{listener="/dev/ttyS1"} 0`) || !strings.Contains(got, `busloom_listener_requests_total{listener="/dev/ttyS1"} 1`) {
			r.t.Errorf("the status server says %s", got)
		}
		r.master.Plug(true)
		time.Sleep(time.Second)
		m.expect(read10, value10)
		if n := strings.Count(r.log.String(), "port not open"); n != 1 {
			r.t.Errorf("the missing port was logged %d times", n)
		}

		opens := r.master.Opens()
		r.load("server: { " + w.listen("units: 9") + " }\n" + twenty)
		m.expect(read10, silence)
		m.expect("09 03 00 0A 00 01", "09 03 02 03 F2")
		r.load("server: { " + way{w.port, "ascii"}.listen("") + " }\n" + twenty)
		way{w.port, "ascii"}.master(r).expect(read10, value10)
		if n := r.master.Opens() - opens; n != 1 {
			r.t.Errorf("two reloads, of which one changed the protocol, opened the port %d times", n)
		}
	})
}

func TestSerialMastersWritesAreGuardedAndLogged(t *testing.T) {
	forWays(t, ways, "", func(r *rig, m frameMaster, w way) {
		r.slave()
		for keys, want := range map[string]string{
			w.listen("read_only: true"):                        "01 86 01",
			w.listen("") + ", read_only: true":                 "01 86 01",
			w.listen("") + ", allow_write: 192.0.2.1":          "01 86 01",
			w.listen("") + ", allow_write: ['" + w.port + "']": write10,
		} {
			r.load("server: { log_writes: true, " + keys + " }\n" + twenty)
			m.expect(write10, want)
			m.expect("01 03 00 00 00 01", "01 03 02 03 E8")
		}
		r.wantLog(`unit=1 target="holding.10 (m.holding.10)" value=7 outcome=done`)
	})
}

func TestSerialMasterIsAnsweredAtClose(t *testing.T) {
	forWays(t, ways, "", func(r *rig, m frameMaster, _ way) {
		r.a.Respond(testbed.Queueing(200*ms, (&testbed.Slave{Address: 1}).Respond))
		m.say(write10)
		time.Sleep(50 * ms)
		r.g.Close()
		if got := m.hear(time.Second); got != write10 {
			r.t.Errorf("the write on the wire got %s", got)
		}
	})
}
