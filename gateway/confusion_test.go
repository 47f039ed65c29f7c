package gateway

import (
	"strings"
	"testing"
	"time"

	"github.com/busloom/busloom/internal/testbed"
)

// These are the cases in which good bytes could pass for something else.

func TestLateRTUReplyIsNotReadAsText(t *testing.T) {
	const config = `
buses: { a: { port: A, retries: 0, passthrough: 5 } }
devices: { absent: { bus: a, address: 1, profile: adam-4050 } }
map: [{ at: coil.0, from: absent.do }]`
	for _, late := range []string{rtu("05 03 04 0000 3E0D"), rtu("05 03 04 3F0D 0000"), "05 03 04 1234 3E0D DEAD"} {
		withRig(t, config, func(r *rig) {
			c := r.connect()
			r.a.Respond(testbed.Delayed(360*ms, testbed.Table(map[string]string{rtu("05 03 0000 0002"): late})))
			c.expect("05 03 00 00 00 02", "83 0B")
			c.expect("01 05 00 00 FF 00", "85 0B")
		})
	}
}

// The reply to this read is the request with a 00 behind it.
func TestReplyThatLooksLikeAnEcho(t *testing.T) {
	withRig(t, "buses: { a: { port: A, passthrough: 1 } }", func(r *rig) {
		r.slave()
		c := r.connect()
		c.expect("01 10 04 00 00 02 04 00 00 02 C5", "10 04 00 00 02")
		c.expect("01 03 04 00 00 02", "03 04 00 00 02 C5")
		c.expect(write10, written)
	})
}

func TestVendorReplyOnALineThatPads(t *testing.T) {
	withRig(t, "buses: { a: { port: A, passthrough: 1 } }", func(r *rig) {
		r.play(rtu(read10), rtu("01 03 02 0001")+"00", rtu("01 41 07"), rtu("01 41 AA BB")+"00", rtu("01 41 07"), rtu("01 41 AA BB")+"00")
		c := r.connect()
		c.expect(read10, "03 02 00 01")
		c.expect("01 41 07", "41 AA BB")
		c.expect("01 41 07", "41 AA BB")
	})
}

func TestValueWrittenInPiecesIsNeverSeenOrLeftHalfWritten(t *testing.T) {
	config := meter("unit: 9, max_age: 0, write_function: single, points: { n: { at: holding.0, count: 2, type: uint32 } }", "at: holding.0, from: m.n")
	withRig(t, config, func(r *rig) {
		s, reader, writer := r.slave(), r.connect(), r.connect()
		writer.send("01 10 00 00 00 04 08 00 01 00 02 00 03 00 04")
		time.Sleep(6 * ms) // the first register is on the wire
		writer.finish()
		reader.expect("09 03 00 00 00 02", "03 04 00 01 00 02")
		if got := writer.receive(); got != "90 06" || s.Register(2) != 1002 {
			t.Errorf("the write got %s, and the second value starts with %d", got, s.Register(2))
		}
	})
	withRig(t, config, func(r *rig) { // among many writes, reads get a turn between any two
		r.slave()
		counts, until := make(chan int, 2), time.Now().Add(10*time.Second)
		go press(r.connect(), "01 10 00 00 00 02 04 00 01 00 01", until, counts)
		go press(r.connect(), "01 10 00 00 00 02 04 00 02 00 02", until, counts)
		time.Sleep(time.Second)
		for c := r.connect(); time.Now().Before(until); {
			if got := c.ask("01 03 00 00 00 02"); got != "03 04 00 01 00 01" && got != "03 04 00 02 00 02" {
				t.Errorf("a reader got %s", got)
			}
		}
		<-counts
		<-counts
	})
}

func TestBroadcastReachesBothModbusProtocolsAndSurvivesNoise(t *testing.T) {
	withRig(t, strings.Replace(meter("protocol: ascii"), "port: A", "port: A, broadcast: true", 1), func(r *rig) {
		c := r.connect()
		r.a.Inject(inPieces(strings.Repeat("55", 5000), 1, ms)...)
		time.Sleep(10 * ms)
		for range 4 {
			c.expect("00 06 00 0A 00 07", "86 0B")
		}
		time.Sleep(5 * time.Second)
		for range 2 {
			c.expect("00 06 00 0A 00 07", written)
		}
		binary, text := rtu("00 06 000A 0007"), ":0006000A0007E9\r\n"
		r.wantRequests(binary, text, binary, text)
	})
}
