package gateway

import (
	"strings"
	"testing"
	"time"
)

const (
	wind       = "$WIMWV,350.0,R,16.8,N,A*1A\r\n"
	readOnline = "01 02 00 00 00 01"
)

// say makes line A bring text now, and lets the gateway take it in.
func (r *rig) say(text string) {
	r.a.Inject(piece(0, text))
	time.Sleep(10 * time.Millisecond)
}

func TestNMEAWind(t *testing.T) {
	own := instrument(t, "", `
check: xor-hex
x-invalid: &invalid "${(}WIMWV,{*},V{)}*{check}\r\n"
points:
  speed: { read: { reply: "${(}WIMWV,{number},R,{value:number},N,A{)}*{check}\r\n", faults: *invalid } }
  angle: { read: { reply: "${(}WIMWV,{value:number},R,{number},N,A{)}*{check}\r\n", faults: *invalid } }`)
	for _, s := range []specimen{own, {t, "profile: nmea-wind"}} {
		withRig(t, s.with("max_age: 2s").config("at: holding.0, from: m.speed", "at: holding.2, from: m.angle", "at: discrete.0, from: m.online"), func(r *rig) {
			c := r.connect()
			c.expect(readNumbers(0, 2), "83 0B")
			c.expect(readOnline, "02 01 00")

			r.say("6.8,N,A*1A\r\n$WIXDR,C,022.0,C,,*52\r\n" + wind + "$WIMWV,350.0,R,26.8,N,A*1A\r\n")
			c.expectFloats(readNumbers(0, 2), 1e-5, 16.8, 350)
			c.expect(readOnline, "02 01 01")

			time.Sleep(1900 * time.Millisecond)
			c.expectFloats(readNumbers(0, 2), 1e-5, 16.8, 350)
			time.Sleep(100 * time.Millisecond)
			between(t, "a read of a stopped stream", c.expect(readNumbers(0, 2), "83 0B"), 0, 0)
			c.expect(readOnline, "02 01 00")
			r.wantLog("no frame in 2s, now offline")

			r.say("$WIMWV,350.0,R,16.8,N,V*0D\r\n")
			c.expectFloats(readNumbers(0, 2), 0, noReading, noReading)
			c.expect(readOnline, "02 01 01")
			r.wantRequests()
		})
	}
}

func TestStreamInAnotherUnitGivesNoValueAndAHint(t *testing.T) {
	withRig(t, specimen{t, "profile: nmea-wind, options: { unit: m/s }"}.config("at: holding.0, from: m.speed", "at: holding.2, from: m.angle"), func(r *rig) {
		for range 5 {
			r.say(wind)
			time.Sleep(time.Second)
		}
		c := r.connect()
		c.expect(readNumbers(0, 1), "83 0B")
		c.expectFloats(readNumbers(2, 1), 0, 350)
		r.wantLog("no frame fits: for speed")
	})
}

func TestStreamOfBareNumbers(t *testing.T) {
	s := instrument(t, "", "\npoints: { n: { read: { reply: \"{value:number}\\r\\n\" } } }").with("max_age: 1s")
	config := s.config("at: holding.0, from: m.n")
	withRig(t, config, func(r *rig) {
		c := r.connect()
		for _, step := range []struct {
			what   string
			pieces []string
		}{
			{"joined in the middle", []string{"34.5\r\n"}},
			{"an error text", []string{"ERR 12\r\n"}},
			{"a line that breaks off", []string{"12", "34.5\r\n"}},
			{"an error text that pauses", []string{"ERR ", "12\r\n"}},
			{"a line without end", []string{strings.Repeat("x", 100_000) + "12\r\n"}},
			{"digits without end", []string{strings.Repeat("0", 100_000) + "12\r\n"}},
		} {
			for _, text := range step.pieces {
				time.Sleep(90 * time.Millisecond)
				r.say(text)
			}
			if got := c.ask(readNumbers(0, 1)); got != "83 0B" {
				t.Errorf("%s gave %s", step.what, got)
			}
			r.say("1234.5\r\n")
			c.expectFloats(readNumbers(0, 1), 0, 1234.5)
			time.Sleep(time.Second)
		}

		r.say("7\r\n")
		r.load(config)
		c.expectFloats(readNumbers(0, 1), 0, 7) // a reload loses nothing
		r.say("8\r\n")
		c.expectFloats(readNumbers(0, 1), 0, 8)

		r.a.Plug(false)
		time.Sleep(2 * time.Second)
		c.expect(readNumbers(0, 1), "83 0A")
		r.a.Plug(true)
		time.Sleep(time.Second)
		r.say("4.5\r\n")
		c.expect(readNumbers(0, 1), "83 0B")
		r.say("9\r\n")
		c.expectFloats(readNumbers(0, 1), 0, 9)
	})
}

func TestFLEX3015SendsUnasked(t *testing.T) {
	s := specimen{t, "address: 1, profile: flex-3015, protocol: adam, max_age: 10s, options: { input: ntc, output: unasked }"}
	withRig(t, s.config("at: holding.0, from: m.ai.0, count: 2, on_fail: hold", "at: holding.4, from: m.ai.2"), func(r *rig) {
		c := r.connect()
		r.say("+0025.0+0025.0\r>+0021.7-3276.8+0004.0+0000.0+0000.0+0000.0+0000.0+0000.0\r")
		time.Sleep(9 * time.Second)
		c.expectFloats(readNumbers(0, 3), 1e-5, 21.7, noReading, 4)
		time.Sleep(time.Second)
		c.expect(readNumbers(4, 1), "83 0B")
		c.expectFloats(readNumbers(0, 1), 1e-5, 21.7)
		r.wantRequests()
	})
}
