package gateway

import (
	"fmt"
	"slices"
	"strings"
	"sync"
	"testing"
	"time"

	"github.com/busloom/busloom/internal/testbed"
)

const ms = time.Millisecond

// oven is a ZLG module at address 1 on line A.
func oven(keys string) string {
	return `
buses: { a: { port: A } }
devices: { oven: { bus: a, address: 1, profile: rsm-5502, protocol: zlg, options: { sensor: pt, format: engineering }, ` + keys + ` } }
map:
  - { at: input.0, from: oven.ai, type: int16, scale: 10 }
  - { at: coil.0, from: oven.do }
`
}

const temperatures = ">+0021.7+0000.0+0000.0+0000.0+0408.3\r"

// relays is the outputs of a ZLG module at address 1.
func relays() testbed.Responder {
	state := "00"
	return func(request []byte) []testbed.Piece {
		if value, isWrite := strings.CutPrefix(string(request), "@01DO"); isWrite {
			state = value[:2]
			return testbed.Say("!01\r")
		}
		return testbed.Table(map[string]string{"@01DI\r": "!010" + state + "00\r", "#01\r": temperatures})(request)
	}
}

func TestTwentyReadersCauseOneTransaction(t *testing.T) {
	withRig(t, oven(""), func(r *rig) {
		r.play("#01\r", temperatures)
		var readers sync.WaitGroup
		for i := range 20 {
			want := []string{"00 D9", "00 00", "00 00", "00 00", "0F F3"}[i%5]
			readers.Go(func() {
				time.Sleep(time.Duration(i) * ms / 2) // before and during the transaction
				r.connect().expect(fmt.Sprintf("01 04 00 %02X 00 01", i%5), "04 02 "+want)
			})
		}
		readers.Wait()
	})
}

func TestMaxAgeCountsFromTheRequestOnTheWire(t *testing.T) {
	withRig(t, meter("max_age: 1s", "at: holding.0, from: m.holding.0, count: 4"), func(r *rig) {
		r.a.Respond(testbed.Delayed(200*ms, (&testbed.Slave{Address: 1}).Respond))
		c := r.connect()
		c.expect("01 03 00 00 00 04", "03 08 03 E8 03 E9 03 EA 03 EB")
		sent := r.a.Heard()[0].Start
		time.Sleep(time.Until(sent.Add(time.Second)))
		c.expect("01 03 00 01 00 01", "03 02 03 E9")
		r.wantRequests(rtu("01 03 00 00 00 04"))
		time.Sleep(time.Nanosecond)
		c.expect("01 03 00 01 00 01", "03 02 03 E9")
		r.wantRequests(rtu("01 03 00 00 00 04"), rtu("01 03 00 01 00 01"))
	})
}

func TestMaxAgeZeroDoesNotJoinAReadThatLeftEarlier(t *testing.T) {
	withRig(t, meter("max_age: 0", "at: holding.0, from: m.holding.0"), func(r *rig) {
		r.play(rtu("01 03 00 00 00 01"), rtu("01 03 02 00 01"), rtu("01 03 00 00 00 01"), rtu("01 03 02 00 02"))
		first := r.connect()
		first.send("01 03 00 00 00 01")
		time.Sleep(8 * ms)
		r.connect().expect("01 03 00 00 00 01", "03 02 00 02")
		if got := first.receive(); got != "03 02 00 01" {
			t.Errorf("the first reader got %s", got)
		}
	})
}

func TestReadsAreMergedAndSplitBetweenValues(t *testing.T) {
	const points = "points: { a: { at: input.0, count: 3, type: uint32 }, b: { at: input.6, type: uint16 }, c: { at: input.9, type: uint16 } }, "
	rules := []string{"at: input.0, from: m.c", "at: input.1, from: m.a", "at: input.7, from: m.b"}
	for keys, want := range map[string][]string{
		"":                 {"01 04 00 09 00 01", "01 04 00 00 00 07"},
		"max_gap: 1":       {"01 04 00 09 00 01", "01 04 00 00 00 07"},
		"max_gap: 2":       {"01 04 00 00 00 0A"},
		"max_registers: 5": {"01 04 00 09 00 01", "01 04 00 00 00 04", "01 04 00 04 00 03"},
	} {
		withRig(t, meter(points+keys, rules...), func(r *rig) {
			r.slave()
			r.connect().expect("01 04 00 00 00 08", "04 10 03 F1 03 E8 03 E9 03 EA 03 EB 03 EC 03 ED 03 EE")
			for i := range want {
				want[i] = rtu(want[i])
			}
			r.wantRequests(want...)
		})
	}
}

func TestRawRegistersComeFromOneReply(t *testing.T) {
	withRig(t, meter("poll: 1h", "at: holding.0, from: m.holding.0, count: 300"), func(r *rig) {
		r.slave()
		time.Sleep(time.Second)
		c := r.connect()
		c.expect("01 03 00 7B 00 02", "03 04 04 63 04 64")
		c.expect("01 03 00 7C 00 02", "03 04 04 64 04 65") // straddles two polls
		r.wantRequests(rtu("01 03 00 00 00 7D"), rtu("01 03 00 7D 00 7D"), rtu("01 03 00 FA 00 32"), rtu("01 03 00 7C 00 02"))
	})
}

func TestAWiderReadsExceptionIsNotShared(t *testing.T) {
	withRig(t, meter("", "at: holding.0, from: m.holding.0, count: 4"), func(r *rig) {
		r.play(rtu("01 03 00 00 00 04"), rtu("01 83 02"), rtu("01 03 00 00 00 01"), rtu("01 03 02 00 07"))
		r.connect().send("01 03 00 00 00 04")
		time.Sleep(ms)
		r.connect().expect("01 03 00 00 00 01", "03 02 00 07")
	})
}

func TestPassThroughIsCachedOnlyOnRequest(t *testing.T) {
	for keys, transactions := range map[string]int{"unit: 9": 2, "unit: 9, max_age: 1s": 1} {
		withRig(t, meter(keys), func(r *rig) {
			r.slave()
			c := r.connect()
			c.expect("09 0F 00 00 00 0A 02 CD 01", "0F 00 00 00 0A")
			c.expect("09 01 00 00 00 0A", "01 02 CD 01")
			c.expect("09 01 00 02 00 07", "01 01 73")
			if got := len(r.a.Heard()) - 1; got != transactions {
				t.Errorf("with %s two reads took %d transactions, want %d", keys, got, transactions)
			}
		})
	}
}

func TestPollsKeepTheCacheFresh(t *testing.T) {
	withRig(t, oven("poll: 1s"), func(r *rig) {
		r.a.Respond(relays())
		time.Sleep(10500 * ms)
		if took := r.connect().expect("01 04 00 00 00 01", "04 02 00 D9"); took != 0 {
			t.Errorf("a polled value took %v", took)
		}
		r.wantRequests(slices.Repeat([]string{"@01DI\r", "#01\r"}, 11)...)
	})
}

func TestPollForFollowsClientsAndNotTheStatusPage(t *testing.T) {
	withRig(t, oven("poll: 1s, poll_for: 5s"), func(r *rig) {
		r.a.Respond(relays())
		time.Sleep(3500 * ms)
		r.wantRequests()

		for range 2 {
			r.connect().expect("01 04 00 00 00 01", "04 02 00 D9")
			asked := time.Now()
			for range 60 {
				time.Sleep(time.Second)
				monitor{r.g}.Snapshot()
				monitor{r.g}.Values("", 0, 100)
			}
			heard := r.a.Heard()
			between(t, "the polling after a request", heard[len(heard)-1].Start.Sub(asked), 4*time.Second, 5*time.Second)
		}
	})
}

func TestARefusedNeighbourDoesNotFailARead(t *testing.T) {
	withRig(t, meter("points: { p: { at: input.0, type: uint16 } }", "at: input.0, from: m.p", "at: input.9, from: m.input.1"), func(r *rig) {
		r.play(rtu("01 04 00 00 00 02"), rtu("01 84 02"), rtu("01 04 00 00 00 01"), rtu("01 04 02 00 07"))
		r.connect().expect("01 04 00 00 00 01", "04 02 00 07")
	})
}
