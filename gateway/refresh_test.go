package gateway

import (
	"testing"
	"time"

	"github.com/busloom/busloom/internal/testbed"
)

const refreshing = `
server: { log_writes: true }
buses: { a: { port: A, baud: 9600, retries: 0, broadcast: true } }
devices: { d: { bus: a, address: 1, unit: 9, max_age: 0, write_refresh: 5s, points: { reset: { at: holding.50, type: uint16, trigger: 7 } } } }
map:
  - { at: holding.0, from: d.holding.0, count: 4 }
  - { at: coil.0, from: d.reset }`

func TestAnUnchangedWriteIsSentAgainOnAnyDoubt(t *testing.T) {
	const written = "10 00 00 00 02"
	for name, c := range map[string]struct {
		between func(r *rig, c *client, slave *testbed.Slave)
		sent    int
	}{
		"no doubt":              {func(*rig, *client, *testbed.Slave) { time.Sleep(4 * time.Second) }, 0},
		"a reading that agrees": {func(_ *rig, c *client, _ *testbed.Slave) { c.ask("01 03 0000 0004"); c.ask("09 03 0001 0001") }, 0},
		"a write elsewhere":     {func(_ *rig, c *client, _ *testbed.Slave) { c.ask("01 06 0003 0009") }, 0},
		"the time is over":      {func(*rig, *client, *testbed.Slave) { time.Sleep(5 * time.Second) }, 1},
		"a write that overlaps": {func(_ *rig, c *client, _ *testbed.Slave) { c.ask("01 06 0001 0009") }, 1},
		"one passed through":    {func(_ *rig, c *client, _ *testbed.Slave) { c.ask("09 06 0001 0009") }, 1},
		"a broadcast":           {func(_ *rig, c *client, _ *testbed.Slave) { c.ask("00 06 0001 0009") }, 1},
		"an unknown function":   {func(_ *rig, c *client, _ *testbed.Slave) { c.ask("09 41 00") }, 1},
		"a trigger":             {func(_ *rig, c *client, _ *testbed.Slave) { c.ask("01 05 0000 FF00") }, 1},
		"a reload":              {func(r *rig, _ *client, _ *testbed.Slave) { r.load(refreshing) }, 1},
		"a reading that differs": {func(_ *rig, c *client, s *testbed.Slave) {
			s.Respond(testbed.Bytes(testbed.RTU("01 06 0001 0000")))
			c.ask("01 03 0001 0001")
		}, 1},
		"one that differs, passed through": {func(_ *rig, c *client, s *testbed.Slave) {
			s.Respond(testbed.Bytes(testbed.RTU("01 06 0001 0000")))
			c.ask("09 03 0000 0008")
		}, 1},
		"a lost reply": {func(r *rig, c *client, s *testbed.Slave) {
			r.a.Respond(nil)
			c.ask("01 03 0003 0001")
			r.a.Respond(s.Respond)
		}, 1},
		"a lost port": {func(r *rig, _ *client, _ *testbed.Slave) {
			r.a.Replug()
			time.Sleep(3 * time.Second)
		}, 1},
	} {
		for way, unit := range map[string]string{"mapped": "01", "passed through": "09"} {
			t.Run(name+"/"+way, func(t *testing.T) {
				withRig(t, refreshing, func(r *rig) {
					slave := &testbed.Slave{Address: 1}
					r.a.Respond(slave.Respond)
					plc, write := r.connect(), unit+" 10 0000 0002 04 0001 0002"
					plc.expect(write, written)
					c.between(r, plc, slave)
					sent := 0
					before := len(r.a.Heard())
					plc.expect(write, written)
					for _, f := range r.a.Heard()[before:] {
						if f.Data[1] == 0x10 {
							sent++
						}
					}
					if sent != c.sent || slave.Register(1) != 2 {
						t.Errorf("the repeated write was sent %d times, and the register holds %d", sent, slave.Register(1))
					}
					if sent == 0 {
						r.wantLog("what was unchanged was not sent")
					}
				})
			})
		}
	}
}

func TestAChangedValueAndATriggerAreAlwaysSent(t *testing.T) {
	withRig(t, refreshing, func(r *rig) {
		r.a.Respond((&testbed.Slave{Address: 1}).Respond)
		c := r.connect()
		for _, request := range []string{"01 06 0000 0001", "01 06 0000 0002", "01 06 0000 0001", "01 05 0000 FF00", "01 05 0000 FF00"} {
			if n := r.transactions(func() { c.ask(request) }); n != 1 {
				t.Errorf("%s took %d transactions", request, n)
			}
		}
	})
}

func TestAKeepaliveCountsAsAWriteThatOverlaps(t *testing.T) {
	withRig(t, `
buses: { a: { port: A } }
devices: { d: { bus: a, address: 1, unit: 1, write_refresh: 1m, keepalive: { point: holding.9, every: 1s, for: always } } }`, func(r *rig) {
		slave := &testbed.Slave{Address: 1}
		r.a.Respond(slave.Respond)
		c := r.connect()
		time.Sleep(500 * ms)
		cycles(3, every(time.Second), func() {
			if c.expect("01 06 0009 0007", "06 00 09 00 07"); slave.Register(9) != 7 {
				t.Errorf("the register holds %d", slave.Register(9))
			}
		})
	})
}
