package gateway

import (
	"fmt"
	"slices"
	"sync"
	"testing"
	"time"

	"github.com/busloom/busloom/internal/testbed"
)

// A watchedModule is an I-7060 with a host watchdog of one second, which only ~** feeds.
type watchedModule struct {
	mu      sync.Mutex
	fed     time.Time // zero until the watchdog has been started
	tripped bool
	outputs string
}

func (m *watchedModule) relays() string {
	m.mu.Lock()
	defer m.mu.Unlock()
	if !m.fed.IsZero() && time.Since(m.fed) > time.Second {
		m.tripped, m.outputs = true, "0"
	}
	return m.outputs
}

func (m *watchedModule) respond(request []byte) []testbed.Piece {
	outputs := m.relays()
	m.mu.Lock()
	defer m.mu.Unlock()
	switch command := string(request); {
	case command == "~**\r":
		m.fed = time.Now()
	case command == "@01\r":
		return testbed.Say(">0" + outputs + "00\r")
	case len(command) == 5 && command[:3] == "@01" && m.tripped:
		return testbed.Say("!\r")
	case len(command) == 5 && command[:3] == "@01":
		m.outputs = command[3:4]
		return testbed.Say(">\r")
	}
	return nil
}

func TestAWatchdogIsFedOnlyWhileAClientThatMayWriteIsThere(t *testing.T) {
	withRig(t, `
server: { allow_write: [127.0.0.1] }
buses: { a: { port: A, baud: 9600 } }
devices:
  io: { bus: a, address: 1, profile: i-7060, keepalive: { point: watchdog, every: 300ms, for: 3s } }
  dead: { bus: a, address: 2, profile: i-7060 }
map: [{ at: coil.0, from: io.do }, { at: coil.10, from: dead.do }]`, func(r *rig) {
		m := &watchedModule{outputs: "0"}
		r.a.Respond(m.respond)
		plc, hmi := r.connect(), r.connectFrom("127.0.0.2")
		cycles(5, every(time.Second), func() { hmi.expect("01 01 0000 0004", "01 01 00") })
		if slices.Contains(r.a.Requests(), "~**\r") {
			t.Error("the watchdog is fed before a client that may write has come")
		}
		plc.expect("01 0F 0000 0004 01 05", "0F 00 00 00 04")
		cycles(30, every(2*time.Second), func() {
			plc.expect("01 01 0000 0004", "01 01 05")
			hmi.expect("01 01 000A 0004", "81 0B")
		})
		cycles(25, every(100*ms), func() { hmi.ask("01 01 0000 0004") })
		if got := m.relays(); got != "0" {
			t.Errorf("4.5 s after the PLC's last request the relays are %s", got)
		}
		plc.expect("01 0F 0000 0004 01 05", "8F 04")
	})
}

func TestAKeepaliveForAlwaysNeedsNoClient(t *testing.T) {
	withRig(t, "buses: { a: { port: A } }\ndevices: { d: { bus: a, address: 1, keepalive: { point: holding.9, value: 0x55, every: 1s, for: always } } }", func(r *rig) {
		r.a.Respond((&testbed.Slave{Address: 1}).Respond)
		time.Sleep(2500 * ms)
		r.wantRequests(slices.Repeat([]string{testbed.RTU("01 06 0009 0055")}, 3)...)
	})
}

func withSetup(speed int) string {
	return fmt.Sprintf(`
buses: { a: { port: A, timeout: 100ms } }
devices: { d: { bus: a, address: 1, unit: 9, max_age: 0, setup: { holding.20: %d, holding.10: 1 } } }
map: [{ at: holding.0, from: d.holding.0 }]`, speed)
}

func TestSetupComesFirstAndAgainAfterALoss(t *testing.T) {
	read := testbed.RTU("01 03 0000 0001")
	setup := func(speed string) []string {
		return []string{testbed.RTU("01 06 0014" + speed), testbed.RTU("01 06 000A 0001"), read}
	}
	for _, unit := range []string{"01", "09"} {
		withRig(t, withSetup(5), func(r *rig) {
			r.a.Respond((&testbed.Slave{Address: 1}).Respond)
			c := r.connect()
			ask := func() { c.expect(unit+" 03 0000 0001", "03 02 03 E8") }
			ask()
			r.load(withSetup(5))
			ask()
			r.load(withSetup(6))
			ask()
			r.wantRequests(slices.Concat(setup("0005"), []string{read}, setup("0006"))...)

			r.a.Respond(nil)
			cycles(20, every(time.Second), func() { c.expect(unit+" 03 0000 0001", "83 0B") })
			replacement := &testbed.Slave{Address: 1}
			r.a.Respond(replacement.Respond)
			for i := 0; i < 15 && c.ask(unit+" 03 0000 0001") == "83 0B"; i++ {
				time.Sleep(time.Second)
			}
			if requests := r.a.Requests(); !slices.Equal(requests[len(requests)-3:], setup("0006")) {
				t.Errorf("the first value after the loss came from %q", requests[len(requests)-4:])
			}
		})
	}
}

func TestARefusedSetupGivesExceptions(t *testing.T) {
	withRig(t, withSetup(5), func(r *rig) {
		r.a.Respond(testbed.Table(map[string]string{
			testbed.RTU("01 06 0014 0005"): testbed.RTU("01 86 03"), testbed.RTU("01 03 0000 0001"): testbed.RTU("01 03 02 0001"),
		}))
		c := r.connect()
		c.expect("01 03 0000 0001", "83 04")
		c.expect("09 06 0000 0001", "86 04")
		r.wantLog("has refused its setup")
		r.a.Respond((&testbed.Slave{Address: 1}).Respond)
		time.Sleep(2 * time.Second)
		c.expect("01 03 0000 0001", "03 02 03 E8")
	})
}
