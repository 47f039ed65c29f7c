package gateway

import (
	"fmt"
	"slices"
	"strings"
	"testing"
	"testing/synctest"
	"time"

	"github.com/busloom/busloom/internal/testbed"
)

var twenty = meter("unit: 9", "at: holding.0, from: m.holding.0, count: 20", "at: coil.0, from: m.coil.0")

func TestRequestsAreParsedAsAStream(t *testing.T) {
	withRig(t, twenty, func(r *rig) {
		r.slave()
		c := r.connect()
		for _, b := range c.frame(read10) {
			_, _ = c.to.Write([]byte{b})
			time.Sleep(time.Second)
		}
		if got := testbed.Hex(<-c.replies); got != "00 01 00 00 00 05 01 03 02 03 F2" {
			t.Errorf("a request sent byte by byte got %s", got)
		}

		var requests []string
		for i := range 19 {
			requests = append(requests, fmt.Sprintf("01 03 %04X 00 01", i))
		}
		c.send(requests...)
		for i := range 19 {
			if got, want := <-c.replies, testbed.Bytes(fmt.Sprintf("%04X 0000 0005 01 03 02 %04X", 2+i, 1000+i)); !slices.Equal(got, want) {
				t.Errorf("reply %d is % X, want % X", i, got, want)
			}
		}
	})
}

// A read of a pipe returns no more than one write.
func TestReplyGoesInASingleWrite(t *testing.T) {
	withRig(t, twenty, func(r *rig) {
		r.slave()
		c := r.connectDeaf("127.0.0.1")
		for range 2 { // from the line, then from the cache
			c.send(read10)
			if n, _ := c.from.Read(make([]byte, 100)); n != 11 {
				t.Errorf("the first write has %d bytes of the reply's 11", n)
			}
		}
	})
}

func TestPipelinedRequestsTakeEffectInOrder(t *testing.T) {
	withRig(t, twenty, func(r *rig) {
		r.slave()
		c := r.connect()
		c.send(read10, write10, read10, "01 06 00 0A 00 08", read10)
		for _, want := range []string{"03 02 03 F2", written, "03 02 00 07", "06 00 0A 00 08", "03 02 00 08"} {
			if got := c.receive(); got != want {
				t.Errorf("got %s, want %s", got, want)
			}
		}
	})
}

func TestMalformedRequestsLeaveTheLineAlone(t *testing.T) {
	withRig(t, twenty, func(r *rig) {
		c := r.connect()
		for _, unit := range []string{"01 ", "09 "} {
			for pdu, want := range map[string]string{
				"03 00 00 00 00":                   "83 03",
				"03 00 00 00 82":                   "83 03",
				"01 00 00 07 D1":                   "81 03",
				"03 FF FF 00 02":                   "83 02",
				"03 00 00 00":                      "83 03",
				"03 00 00 00 01 00":                "83 03",
				"03":                               "83 03",
				"05 00 00 12 34":                   "85 03",
				"10 00 00 00 02 04 00 01":          "90 03",
				"10 00 00 00 02 02 00 01":          "90 03",
				"10 00 00 00 00 00":                "90 03",
				"10 FF FF 00 02 04 00 01 00 02":    "90 02",
				"0F 00 00 00 09 01 FF":             "8F 03",
				"16 00 00 FF FF":                   "96 03",
				"17 00 00 00 01 00 00 00 01 01 00": "97 03",
				"08 00":                            "88 03",
			} {
				c.expect(unit+pdu, want)
			}
		}
		for _, header := range []string{"0001 0001 0006", "0001 0000 0001", "0001 0000 0000", "0001 0000 00FF", "0001 0000 0106"} {
			c := r.connect()
			_, _ = c.to.Write(testbed.Bytes(header + write10))
			if got := c.receive(); got != closed {
				t.Errorf("after the header %s came %s", header, got)
			}
		}
		r.wantRequests()
	})
}

// A request that does not parse is still logged, traced and shown, and a lenient
// device even answers it.
func TestRequestsOfEveryShapeAreAnsweredAndDescribed(t *testing.T) {
	const config = `
server: { log_writes: true }
buses: { a: { port: A } }
devices:
  strict: { bus: a, address: 1, unit: 8 }
  lenient: { bus: a, address: 2, unit: 9, lenient: true }
map: [{ at: holding.0, from: strict.holding.0, count: 4 }, { at: coil.0, from: strict.coil.0, count: 4 }]`
	say := func(body ...byte) []testbed.Piece { return testbed.Say(rtu(testbed.Hex(body))) }
	devices := map[string]testbed.Responder{
		"refusing":  func(frame []byte) []testbed.Piece { return say(frame[0], frame[1]|0x80, 3) },
		"mirroring": func(frame []byte) []testbed.Piece { return testbed.Say(testbed.Hex(frame)) },
		"reading":   func(frame []byte) []testbed.Piece { return say(frame[0], frame[1], 2, 0, 7) },
		"silent":    func([]byte) []testbed.Piece { return nil },
	}
	for name, device := range devices {
		for _, function := range []byte{0, 1, 2, 3, 4, 5, 6, 7, 8, 11, 12, 15, 16, 17, 20, 21, 22, 23, 24, 43, 65, 0x83, 0x96} {
			withOptions(t, Options{Trace: true}, config, func(r *rig) {
				r.a.Respond(device)
				c := r.connect()
				for _, request := range everyShape(function, 1, 8, 9) {
					if got := c.ask(request); got == closed || testbed.Bytes(got)[0]|0x80 != function|0x80 {
						r.t.Fatalf("with a %s device, %s got %s", name, request, got)
					}
					r.wantIn("/api/v1/clients", `"bytes":"`+request[3:]+`"`)
				}
				r.wantIn("/api/v1/traffic.pcapng", "| response |")
			})
		}
	}
}

// everyShape returns requests of a function to some units, with 0 to 13 bytes of data.
func everyShape(function byte, units ...byte) (requests []string) {
	for _, unit := range units {
		for _, data := range []string{"0001 0001 0200 0100 0102 0000 00", "0000 0000 0000 0000 0000 0000 00", "0EFF FFFF FFFF FFFF FFFF FFFF FF"} {
			for n := range 14 {
				requests = append(requests, testbed.Hex(append([]byte{unit, function}, testbed.Bytes(data)[:n]...)))
			}
		}
	}
	return requests
}

func TestFullServerMakesRoom(t *testing.T) {
	const ping, pong = "01 08 00 00 00 01", "08 00 00 00 01"
	withRig(t, "server: { max_clients: 3 }\n"+twenty, func(r *rig) {
		slow, busy := r.connect(), r.connect()
		slow.expect(ping, pong)
		time.Sleep(24 * time.Hour)
		busy.expect(ping, pong)

		time.Sleep(time.Second)
		for range 10 { // connections that say nothing valid displace only each other
			r.connect().expect("01 03 00", "83 03")
		}
		slow.expect(ping, pong)

		time.Sleep(time.Second)
		third := r.connect()
		third.expect(ping, pong)
		r.connect().expect(ping, pong)
		busy.expect(ping, closed)
		slow.expect(ping, pong)
		third.expect(ping, pong)
	})
}

func TestOverloadGetsBusyAndLatencyStaysBounded(t *testing.T) {
	withRig(t, "server: { request_timeout: 1s }\n"+twenty, func(r *rig) {
		r.slave()
		flooder := r.connect()
		const offered = 4000 // each 8 ms, and a transaction takes 17
		start := time.Now()
		go func() {
			for range offered {
				flooder.send("09 03 00 00 00 01")
				time.Sleep(8 * ms)
			}
		}()
		replies := map[string]int{}
		for range offered {
			adu := <-flooder.replies
			sent := start.Add(time.Duration(int(adu[0])<<8+int(adu[1])-1) * 8 * ms)
			between(t, "a request under overload", time.Since(sent), 0, 1050*ms)
			replies[testbed.Hex(adu[7:])]++
		}
		if served := replies["03 02 03 E8"]; served < offered*4/10 || served+replies["83 06"] != offered {
			t.Errorf("the replies were %v", replies)
		}
	})
}

func TestBacklogOfAConnectionIsBounded(t *testing.T) {
	withRig(t, "server: { request_timeout: 10m }\n"+twenty, func(r *rig) {
		r.slave()
		c := r.connect()
		c.send(slices.Repeat([]string{"09 03 00 00 00 01"}, 300)...)
		busy := 0
		for range 300 {
			if c.receive() == "83 06" {
				busy++
			}
		}
		if busy != 300-256 {
			t.Errorf("%d of 300 pipelined requests were turned away", busy)
		}
	})
}

func TestPacedClientIsServedAmidAFloodFromItsOwnHost(t *testing.T) {
	withRig(t, twenty, func(r *rig) {
		r.slave()
		counts, until := make(chan int, 250), time.Now().Add(30*time.Second)
		for range 250 {
			go press(r.connect(), "09 03 00 00 00 7D", until, counts)
		}
		time.Sleep(10 * time.Second)
		c := r.connect()
		for time.Now().Before(until) {
			between(t, "a paced read", c.expect("09 03 00 00 00 01", "03 02 03 E8"), 0, 100*ms)
			time.Sleep(200 * ms)
		}
		for range 250 {
			<-counts
		}
	})
}

func TestClientThatStopsReadingHarmsOnlyItself(t *testing.T) {
	withRig(t, twenty, func(r *rig) {
		r.slave()
		for _, request := range []string{read10, write10} {
			deaf := r.connectDeaf("127.0.0.1")
			deaf.send(request)
			time.Sleep(100 * ms)
			c := r.connect()
			between(t, "another client's write", c.expect(write10, written), 0, 30*ms)
			c.expect(read10, "03 02 00 07")
			c.finish()
			time.Sleep(15 * time.Second)
			if n := len((monitor{r.g}).Snapshot().Clients); n != 0 {
				t.Errorf("%d connections are left", n)
			}
		}
	})
}

func TestAfterFINReadsAreAnsweredAndWaitingWritesDropped(t *testing.T) {
	const slowRead = "09 03 00 00 00 01"
	for name, c := range map[string]struct {
		other         string
		sent, replies []string
		value         uint16
	}{
		"on a free line":       {"", []string{write10}, []string{written}, 7},
		"behind its own read":  {"", []string{slowRead, write10, read20}, []string{"03 02 03 E8", "86 06", "83 02"}, 1010},
		"behind another read":  {slowRead, []string{write10}, []string{"86 06"}, 1010},
		"behind another write": {"01 06 00 00 00 01", []string{write10, read10}, []string{"86 06", "03 02 03 F2"}, 1010},
	} {
		withRig(t, twenty, func(r *rig) {
			s := r.slave()
			if c.other != "" {
				r.connect().send(c.other)
				time.Sleep(6 * ms)
			}
			leaver := r.connect()
			leaver.send(c.sent...)
			leaver.finish()
			for _, want := range append(c.replies, closed) {
				if got := leaver.receive(); got != want {
					t.Errorf("%s: got %s, want %s", name, got, want)
				}
			}
			if got := s.Register(10); got != c.value {
				t.Errorf("%s: the register is %d, want %d", name, got, c.value)
			}
		})
	}
}

func TestWriteIsNotSentAfterItsTime(t *testing.T) {
	withRig(t, "server: { request_timeout: 100ms }\n"+twenty, func(r *rig) {
		r.connect().send(read10)
		time.Sleep(6 * ms)
		between(t, "a write behind a timeout", r.connect().expect(write10, "86 06"), 100*ms, 100*ms)
		time.Sleep(time.Minute)
		r.wantRequests(rtu(read10), rtu(read10))
	})
}

func TestRequestIsNotCutOffByItsOwnLength(t *testing.T) {
	config := meter("write_function: single, max_registers: 1", "at: holding.0, from: m.holding.0, count: 20")
	withRig(t, "server: { request_timeout: 150ms }\n"+config, func(r *rig) {
		r.slave()
		c := r.connect()
		c.expect("01 10 00 00 00 14 28"+strings.Repeat(" 00 07", 20), "10 00 00 00 14")
		c.expect("01 03 00 00 00 14", "03 28"+strings.Repeat(" 00 07", 20))
		r.a.Respond(testbed.Delayed(250*ms, (&testbed.Slave{Address: 1}).Respond))
		c.expect("01 16 00 00 FF FF 00 00", "16 00 00 FF FF 00 00")
	})
}

func TestCloseFinishesTheTransactionOnTheWire(t *testing.T) {
	withRig(t, twenty, func(r *rig) {
		r.a.Respond(testbed.Delayed(200*ms, (&testbed.Slave{Address: 1}).Respond))
		c := r.connect()
		c.send(write10, read10)
		time.Sleep(50 * ms)
		r.g.Close()
		synctest.Wait()
		for _, want := range []string{written, "83 0A", closed} {
			if got := c.receive(); got != want {
				t.Errorf("got %s, want %s", got, want)
			}
		}
	})
}

func TestPanicInALineIsContained(t *testing.T) {
	withRig(t, twenty, func(r *rig) {
		r.panics = true
		r.a.Respond(func([]byte) []testbed.Piece { panic("in the driver") })
		c := r.connect()
		c.expect(write10, "86 0A")
		r.wantLog("in the driver")
		r.slave()
		time.Sleep(time.Second)
		c.expect(write10, written)
	})
}

func TestFullServerDropsClientsThatHaveLeftFirst(t *testing.T) {
	withRig(t, "server: { max_clients: 3 }\n"+twenty, func(r *rig) {
		poller := r.connect()
		poller.expect("01 08 00 00 00 01", "08 00 00 00 01")
		for range 5 {
			time.Sleep(ms)
			c := r.connect()
			c.send(read10)
			c.finish()
		}
		poller.expect("01 08 00 00 00 01", "08 00 00 00 01")
	})
}

func TestWriteOfAClientThatLeftDoesNotOutwaitALongGap(t *testing.T) {
	withRig(t, strings.Replace(twenty, "port: A", "port: A, gap: 1s", 1), func(r *rig) {
		c := r.connect()
		c.send(write10)
		c.finish()
		time.Sleep(time.Minute)
		r.wantRequests()
	})
}
