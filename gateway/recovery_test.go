package gateway

import (
	"fmt"
	"testing"
	"time"

	"github.com/busloom/busloom/internal/testbed"
)

// These are the cases in which our own retries could keep a live device from being served.

// From 2 s on, the port has been reopened for deafness before the first reply comes.
func TestQueueingDeviceIsNotKeptOneRequestBehind(t *testing.T) {
	for _, need := range []time.Duration{700 * ms, 1000 * ms, 1400 * ms, 1800 * ms, 2200 * ms, 2600 * ms} {
		t.Run(fmt.Sprint(need), func(t *testing.T) {
			withRig(t, "server: { request_timeout: 1m }\nbuses: { a: { port: A, passthrough: 1 } }", func(r *rig) {
				r.a.Respond(testbed.Queueing(need, (&testbed.Slave{Address: 1}).Respond))
				c := r.connect()
				for i, start := 0, time.Now(); time.Since(start) < time.Minute; i++ {
					late := time.Since(start) > 15*time.Second
					request := []string{"01 03 0000 0001", "01 03 0000 0002", "01 03 0000 0003", fmt.Sprintf("01 06 0009 %04X", i)}[i%4]
					if got := c.ask(request); late && got[0] == '8' {
						t.Fatalf("after %v, %s got %s", time.Since(start), request, got)
					}
					time.Sleep(10 * ms)
				}
			})
		})
	}
}

func TestSlowDeviceThatSleepsIsServed(t *testing.T) {
	withRig(t, "buses: { a: { port: A, passthrough: 1 } }", func(r *rig) {
		r.a.Respond(testbed.Sleeping(1500*ms, testbed.Queueing(700*ms, (&testbed.Slave{Address: 1}).Respond)))
		c := r.connect()
		c.expect("01 03 0000 0001", "83 0B") // its timeout is not learnt yet
		for range 15 {
			time.Sleep(2 * time.Second)
			c.expect("01 03 0000 0001", "03 02 03 E8")
		}
	})
}
