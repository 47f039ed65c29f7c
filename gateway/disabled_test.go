package gateway

import (
	"fmt"
	"testing"
	"time"

	"github.com/busloom/busloom/internal/testbed"
)

func TestDisabledDeviceIsOfflineAndIsSentNothing(t *testing.T) {
	config := func(enabled bool) string {
		return fmt.Sprintf(`
buses: { a: { port: A } }
devices:
  m: { bus: a, address: 1, unit: 9, enabled: %t, poll: 1s, max_age: 1h, points: { x: { at: holding.0, type: uint16 } } }
map:
  - { at: holding.0, from: m.x }
  - { at: input.0, from: m.x, on_fail: 7 }
  - { at: input.1, from: m.online }`, enabled)
	}
	withRig(t, config(false), func(r *rig) {
		r.a.Respond((&testbed.Slave{Address: 1}).Respond)
		c := r.connect()
		wantOut := func() {
			r.a.Forget()
			c.expect("01 03 0000 0001", "83 0B")
			c.expect("01 06 0000 0001", "86 0B")
			c.expect("09 03 0000 0001", "83 0B")
			c.expect("01 04 0000 0002", "04 04 00 07 00 00")
			time.Sleep(time.Minute)
			r.wantRequests()
		}
		wantOut()
		r.load(config(true))
		c.expect("01 04 0000 0002", "04 04 03 E8 00 01")
		time.Sleep(time.Second / 2)
		r.load(config(false))
		wantOut()
	})
}
