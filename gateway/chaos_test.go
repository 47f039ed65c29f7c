package gateway

import (
	"flag"
	"fmt"
	"math/rand/v2"
	"slices"
	"sync"
	"testing"
	"time"

	"github.com/busloom/busloom/internal/testbed"
)

var (
	chaosRequests = flag.Int("chaos.requests", 12_000, "client requests in the chaos test")
	chaosSeed     = flag.Uint64("chaos.seed", 1, "seed of the chaos test's faults and requests")
)

// TestChaos checks the guarantees while everything goes wrong at once. That no
// goroutine is left is checked by synctest, at the end of the bubble.
func TestChaos(t *testing.T) {
	modules := chaosModules()
	config := chaosConfig(modules)
	withRig(t, config, func(r *rig) {
		epoch := time.Now()
		random := func(stream int) *rand.Rand { return rand.New(rand.NewPCG(*chaosSeed, uint64(stream))) }
		a := &chaosLine{modules: modules[:4], random: random(100), epoch: epoch, faults: map[string]int{}}
		b := &chaosLine{modules: modules[4:], random: random(101), epoch: epoch, faults: map[string]int{}}
		r.a.Forget()
		r.b.Forget()
		r.a.Respond(a.respond)
		r.b.Respond(testbed.Together(echo, b.respond))

		var running, wrecking sync.WaitGroup
		clients := make([]*chaosClient, chaosClients)
		for i := range clients {
			clients[i] = &chaosClient{client: r.connect(), cell: i, modules: modules, epoch: epoch, random: random(i), outcomes: map[string]int{}}
			running.Go(func() { clients[i].run(r, (*chaosRequests+chaosClients-1)/chaosClients) })
		}
		done, events := make(chan struct{}), map[string]int{}
		wrecking.Go(func() { wreck(r, config, modules, random(102), events, done) })
		running.Wait()
		close(done)
		wrecking.Wait()
		time.Sleep(time.Minute) // a write that is still queued would show now
		r.g.Close()

		outcomes := map[string]int{}
		for _, c := range clients {
			c.checkWrites()
			addCounts(outcomes, c.outcomes)
		}
		addCounts(events, a.faults)
		addCounts(events, b.faults)
		t.Logf("seed %d, %v of plant time\noutcomes: %v\nfaults: %v", *chaosSeed, time.Since(epoch).Round(time.Minute), outcomes, events)
		if outcomes["read"] < *chaosRequests/3 || outcomes["written"] < *chaosRequests/10 || len(events) < 8 {
			t.Error("too few requests succeeded, or too few kinds of fault occurred, for the run to mean much")
		}
	})
}

func addCounts(total, counts map[string]int) {
	for key, n := range counts {
		total[key] += n
	}
}

// wreck kills modules, pulls adapters and reloads the config until it is done.
func wreck(r *rig, config string, modules []*chaosModule, random *rand.Rand, events map[string]int, done <-chan struct{}) {
	for {
		select {
		case <-done:
			return
		case <-time.After(time.Duration(random.IntN(10_000)) * ms):
		}
		lasting := time.Duration(random.IntN(4000)) * ms
		switch m, line := modules[random.IntN(len(modules))], []*testbed.Line{r.a, r.b}[random.IntN(2)]; random.IntN(4) {
		case 0:
			events["port vanished"]++
			line.Plug(false)
			time.Sleep(lasting / 2)
			line.Plug(true)
		case 1:
			events["config reloaded"]++
			r.load(config)
		default:
			events["module died"]++
			for _, dead := range []bool{true, false} {
				m.mu.Lock()
				m.dead = dead
				m.mu.Unlock()
				time.Sleep(lasting)
			}
		}
	}
}

// A chaosClient is the only writer of its cell in each module, and writes 1, 2,
// 3 and so on, so it knows what the cell may hold.
type chaosClient struct {
	*client
	cell     int
	modules  []*chaosModule
	epoch    time.Time
	random   *rand.Rand
	writes   [7][]chaosWrite // by module address; the value is the index plus 1
	outcomes map[string]int
}

type chaosWrite struct {
	sent  time.Time
	reply string
}

func (c *chaosClient) run(r *rig, requests int) {
	for i := 0; i < requests && !c.t.Failed(); i++ {
		time.Sleep(time.Duration(c.random.IntN(200)) * ms)
		m := c.modules[c.random.IntN(len(c.modules))]
		unit := m.address
		if !m.text() && c.random.IntN(3) == 0 {
			unit += 100
		}
		switch kind := c.random.IntN(100); {
		case kind < 25:
			c.write(m, unit, false)
		case kind < 26:
			c.write(m, unit, true)
			c.client = r.connect()
		case kind < 50:
			c.readCell(m, unit)
		case kind < 55:
			c.readItems("63 04 0000 0012", c.modules, 0)
		default:
			item := c.random.IntN(2)
			c.readItems(fmt.Sprintf("%02X 04 %04X 0003", unit, 10*item), []*chaosModule{m}, item)
		}
	}
}

// succeeded counts a reply, and reports whether it is no exception.
func (c *chaosClient) succeeded(reply, outcome string) bool {
	if reply[0] != '8' {
		c.outcomes[outcome]++
		return true
	}
	if c.outcomes["exception "+reply[3:]]++; !slices.Contains([]string{"06", "0A", "0B"}, reply[3:]) {
		c.t.Errorf("a good request got %s", reply)
	}
	return false
}

func (c *chaosClient) write(m *chaosModule, unit int, leave bool) {
	w := chaosWrite{sent: time.Now()}
	c.send(fmt.Sprintf("%02X 06 %04X %04X", unit, c.cell, len(c.writes[m.address])+1))
	if leave {
		c.finish()
	}
	w.reply = c.receive()
	c.succeeded(w.reply, "written")
	c.writes[m.address] = append(c.writes[m.address], w)
}

func (c *chaosClient) readCell(m *chaosModule, unit int) {
	reply := c.ask(fmt.Sprintf("%02X 03 %04X 0001", unit, c.cell))
	m.mu.Lock()
	defer m.mu.Unlock()
	if c.succeeded(reply, "read") && word(testbed.Bytes(reply), 2) != m.cells[c.cell] {
		c.t.Errorf("unit %d: a cell that holds %d was read as %s", unit, m.cells[c.cell], reply)
	}
}

func (c *chaosClient) readItems(request string, from []*chaosModule, item int) {
	asked := time.Since(c.epoch)
	reply := c.ask(request)
	if !c.succeeded(reply, "read") {
		return
	}
	for i, m := range from {
		data := testbed.Bytes(reply)[2+6*i:]
		sampled := time.Duration(word(data, 2)<<16|word(data, 4)) * ms
		if int(data[0]) != m.address || int(data[1]) != item || sampled > time.Since(c.epoch) {
			c.t.Errorf("%s got the wrong value %s", request, reply)
		}
		if sampled < (asked - m.maxAge).Truncate(ms) {
			c.t.Errorf("%s got a value %v old, and max_age is %v", request, asked-sampled, m.maxAge)
		}
	}
}

func (c *chaosClient) checkWrites() {
	for _, m := range c.modules {
		for i, w := range c.writes[m.address] {
			switch applied := m.applied[c.cell][i+1]; {
			case len(applied) > 1:
				c.t.Errorf("a write to module %d was applied %d times", m.address, len(applied))
			case len(applied) == 0 && w.reply[0] != '8':
				c.t.Errorf("a write to module %d was acknowledged and not applied", m.address)
			case len(applied) == 1 && (w.reply == "86 06" || applied[0].Sub(w.sent) > chaosRequestTimeout):
				c.t.Errorf("a write to module %d that got %s was applied after %v", m.address, w.reply, applied[0].Sub(w.sent))
			}
		}
	}
}
