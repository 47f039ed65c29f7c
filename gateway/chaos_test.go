package gateway

import (
	"flag"
	"fmt"
	"math/rand/v2"
	"strings"
	"sync"
	"sync/atomic"
	"testing"
	"time"

	"github.com/busloom/busloom/internal/testbed"
)

var (
	chaosRequests = flag.Int("chaos.requests", 20_000, "client requests in the chaos test")
	chaosSeed     = flag.Uint64("chaos.seed", 1, "seed of the chaos test's faults and requests")
)

const (
	// recoveryTime after the last fault, every request must be served again.
	recoveryTime = 15 * time.Second
	// longestWait is the longest request_timeout of the configs.
	longestWait = 30 * time.Second
)

// A chaos is one run of the test.
type chaos struct {
	*rig
	modules []*chaosModule
	lines   [2]*chaosLine
	epoch   time.Time
	eager   bool // the configs have the keys that spare a client the wire

	calming   atomic.Bool  // no fault may happen now
	recovered atomic.Bool  // requests that are sent now must be served
	proving   atomic.Int64 // such requests under way
}

func (c *chaos) random(stream int) *rand.Rand {
	return rand.New(rand.NewPCG(*chaosSeed, uint64(stream)))
}

// fail reports a broken guarantee, and with the first the frames that led to it.
func (c *chaos) fail(format string, args ...any) {
	c.t.Helper()
	if !c.t.Failed() {
		var trace strings.Builder
		for _, f := range c.g.traffic.After(0) {
			if time.Since(f.Time) < time.Minute {
				fmt.Fprintf(&trace, "%9.3f %s %-3s %-8s %s\n", f.Time.Sub(c.epoch).Seconds(), f.Bus, f.Device, f.Kind, f.Bytes)
			}
		}
		c.t.Log("\n", &trace, c.fetch("/api/v1/status"), c.fetch("/api/v1/clients"))
	}
	c.t.Errorf("at %.3f s: %s", time.Since(c.epoch).Seconds(), fmt.Sprintf(format, args...))
}

// TestChaos checks the guarantees while everything goes wrong at once, and the
// recovery when it stops. That no goroutine is left is checked by synctest, at the
// end of the bubble.
func TestChaos(t *testing.T) {
	t.Run("plain", func(t *testing.T) { runChaos(t, false) })
	t.Run("eager", func(t *testing.T) { runChaos(t, true) })
}

func runChaos(t *testing.T, eager bool) {
	modules := chaosModules()
	withRig(t, calmConfig(eager).source(modules), func(r *rig) {
		c := &chaos{rig: r, modules: modules, epoch: time.Now(), eager: eager}
		r.level.Set(quiet)
		for i := range c.lines {
			c.lines[i] = &chaosLine{modules: modules[5*i:][:5], random: c.random(100 + i), epoch: c.epoch, faults: map[string]int{}}
		}
		r.a.Forget()
		r.b.Forget()
		r.master.Forget()
		r.a.Respond(c.lines[0].respond)
		r.b.Respond(testbed.Together(echo, c.lines[1].respond))
		r.b.Keep(30 * ms)

		var running, wrecking sync.WaitGroup
		clients := make([]*chaosClient, chaosClients)
		for i := range clients {
			clients[i] = newChaosClient(c, i)
			running.Go(func() { clients[i].run((*chaosRequests + chaosClients - 1) / chaosClients) })
		}
		w := &wrecker{chaos: c, random: c.random(102), events: map[string]int{}, done: make(chan struct{})}
		wrecking.Go(w.run)
		running.Wait()
		close(w.done)
		wrecking.Wait()
		time.Sleep(time.Minute) // a write that is still queued would show now
		r.g.Close()

		outcomes := map[string]int{}
		for _, client := range clients {
			client.checkNoStrayWrites()
			addCounts(outcomes, client.outcomes)
		}
		addCounts(w.events, c.lines[0].faults)
		addCounts(w.events, c.lines[1].faults)
		t.Logf("seed %d, %v of plant time\noutcomes: %v\nfaults: %v", *chaosSeed, time.Since(c.epoch).Round(time.Minute), outcomes, w.events)
		if outcomes["read"] < *chaosRequests/4 || outcomes["written"] < *chaosRequests/10 || outcomes["after recovery"] < *chaosRequests/50 || len(w.events) < 11 || eager && outcomes["skipped"] == 0 {
			t.Error("too few requests succeeded, or too few kinds of fault occurred, for the run to mean much")
		}
	})
}

// quiet keeps the log of a long run from filling the memory.
const quiet = 100

func addCounts(total, counts map[string]int) {
	for key, n := range counts {
		total[key] += n
	}
}

func calmConfig(eager bool) chaosConfig {
	return chaosConfig{requestTimeout: longestWait, prefix: "m", ports: [2]string{"A", "B"}, eager: eager}
}

// A wrecker kills modules, breaks links and reloads the config, with a calm now and then.
type wrecker struct {
	*chaos
	random *rand.Rand
	events map[string]int
	done   chan struct{}
}

func pick[T any](random *rand.Rand, choices ...T) T { return choices[random.IntN(len(choices))] }

func (w *wrecker) run() {
	for {
		select {
		case <-w.done:
			return
		case <-time.After(time.Duration(w.random.IntN(10_000)) * ms):
		}
		lasting := time.Duration(w.random.IntN(6000)) * ms
		switch kind := w.random.IntN(20); {
		case kind < 5:
			w.events["link broke"]++
			line := pick(w.random, w.a, w.b)
			line.Plug(false)
			time.Sleep(lasting)
			line.Plug(true)
		case kind < 10:
			w.reload()
		case kind < 18:
			w.events["module died"]++
			m := pick(w.random, w.modules...)
			m.locked(func() { m.dead = true })
			time.Sleep(lasting * time.Duration(pick(w.random, 1, 1, 5)))
			m.locked(func() { m.dead = false })
		default:
			w.calm()
		}
	}
}

func (w *wrecker) reload() {
	w.events["config reloaded"]++
	config := chaosConfig{
		requestTimeout: pick(w.random, 700*ms, 3*time.Second),
		busKeys:        pick(w.random, "", "", "timeout: 50ms,", "timeout: 300ms,", "timeout: 1s,") + fmt.Sprint(" retries: ", w.random.IntN(3)),
		deviceKeys:     pick(w.random, "", "write_function: multiple,"),
		prefix:         pick(w.random, "m", "m", "m", "n"),
		ports:          [2]string{pick(w.random, "A", "A", "a"), pick(w.random, "B", "B", "b")},
		eager:          w.eager && w.random.IntN(5) > 0,
	}
	if config.withoutB = w.random.IntN(5) == 0; config.withoutB {
		w.events["bus removed"]++
		w.load(config.source(w.modules))
		time.Sleep(time.Duration(w.random.IntN(1000)) * ms)
		config.withoutB = false
	}
	w.load(config.source(w.modules))
}

// calm ends all faults. One module stays slow, by up to a second.
func (w *wrecker) calm() {
	w.events["calm"]++
	slow := pick(w.random, w.modules[1], w.modules[3], w.modules[4], w.modules[5], w.modules[6])
	set := func(calm bool, steady time.Duration) {
		w.calming.Store(calm)
		slow.locked(func() { slow.steady = steady })
		for _, l := range w.lines {
			l.setCalm(calm)
		}
	}
	w.load(calmConfig(w.eager).source(w.modules))
	time.Sleep(8 * time.Second) // a timeout of the former config is a fault too
	set(true, time.Duration(w.random.IntN(1000))*ms)
	contact := w.connect() // a timeout is learnt only from a request
	contact.send(fmt.Sprintf("%02X 04 0000 0003", slow.address))
	defer contact.finish()
	time.Sleep(recoveryTime)
	w.recovered.Store(true)
	time.Sleep(10 * time.Second)
	w.recovered.Store(false)
	for time.Sleep(ms); w.proving.Load() > 0; {
		time.Sleep(100 * ms)
	}
	set(false, 0)
}
