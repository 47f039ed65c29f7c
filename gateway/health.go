package gateway

import "fmt"

// Health returns an error for what only a restart may cure: a bus that is stuck in
// its port's driver. A missing port or a dead device is no error.
//
// It is the answer of /healthz, and is meant for feeding a watchdog. It does not wait
// for a reload. It looks at every bus, device and client, so it does not return if
// one of them is deadlocked.
func (g *Gateway) Health() error {
	for _, b := range (monitor{g}).Snapshot().Buses {
		if b.Stuck {
			return fmt.Errorf("bus %s: %s", b.Name, b.Problem)
		}
	}
	return nil
}
