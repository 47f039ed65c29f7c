package gateway

import (
	"fmt"
	"math/rand/v2"
	"slices"
	"time"

	"github.com/busloom/busloom/internal/testbed"
)

// A chaosClient is the only writer of its register and its coil in each module,
// so it knows what they may hold.
type chaosClient struct {
	*chaos
	link     chaosLink
	number   int
	random   *rand.Rand
	asked    int
	value    int            // written last; it counts up
	counted  map[*cell]int  // the writes to each that are accounted for
	lost     map[*cell]bool // those whose module it has seen lost since it last wrote to them
	outcomes map[string]int
}

func newChaosClient(c *chaos, number int) *chaosClient {
	var link chaosLink = &tcpLink{c.rig, c.connect()}
	switch number {
	case 0:
		link = serialLink{way{"/dev/ttyS1", "rtu"}.master(c.rig), c.random(50)}
	case 1:
		link = &udpLink{master: c.udpMaster("127.0.0.1", 50000)}
	}
	return &chaosClient{chaos: c, link: link, number: number, random: c.random(number), counted: map[*cell]int{}, lost: map[*cell]bool{}, outcomes: map[string]int{}}
}

func (c *chaosClient) run(requests int) {
	for c.asked < requests && !c.t.Failed() {
		time.Sleep(time.Duration(c.random.IntN(400)) * ms)
		m := pick(c.random, c.modules...)
		unit := m.address
		if !m.text() && c.random.IntN(3) == 0 {
			unit += 100
		}
		switch kind := c.random.IntN(100); {
		case kind < 3:
			c.cycle(m, unit)
		case kind < 25:
			c.write(m, unit, pick(c.random, 5, 6, 15, 16, 22, 23), false)
		case kind < 26:
			c.write(m, unit, pick(c.random, 5, 6, 15, 16, 22, 23), true)
		case kind < 50:
			c.readCell(m, unit)
		case kind < 53:
			c.readItems("63 04 0000 001E", c.modules, 0)
		case kind < 57:
			c.readItems(fmt.Sprintf("%02X 04 001E 0006", m.address), []*chaosModule{m}, 0, 1)
		case kind < 70 && m.temper == ignoring:
			if reply := c.link.ask(fmt.Sprintf("%02X 04 0014 0003", unit), false); reply[0] < '8' {
				c.fail("a read that module %d ignores got %s", m.address, reply)
			}
			c.outcomes["ignored"]++
		case kind >= 95:
			c.ask(fmt.Sprintf("%02X 04 000A 0003", unit), "read", true)
			c.readItems(fmt.Sprintf("%02X 04 0000 0003", unit), []*chaosModule{m}, 0)
		default:
			item := c.random.IntN(2)
			c.readItems(fmt.Sprintf("%02X 04 %04X 0003", unit, 10*item), []*chaosModule{m}, item)
		}
	}
}

// cycle is what a PLC does: it writes what seldom changes, and reads, in a rhythm.
func (c *chaosClient) cycle(m *chaosModule, unit int) {
	function, writes := pick(c.random, 5, 6, 15, 16), c.random.IntN(2) == 0
	cycles(8, every(pick(c.random, 300*ms, time.Second)), func() {
		if writes {
			if c.random.IntN(4) > 0 {
				c.value = max(c.value-1, 0)
			}
			c.write(m, unit, function, false)
		}
		c.readItems(fmt.Sprintf("%02X 04 001E 0006", m.address), []*chaosModule{m}, 0, 1)
	})
}

// ask sends a request and counts its reply, which it returns unless it is an exception.
func (c *chaosClient) ask(request, outcome string, leave bool) (reply []byte, exception string) {
	c.asked++
	mustServe := c.recovered.Load() && !leave
	if mustServe {
		c.proving.Add(1)
		defer c.proving.Add(-1)
		c.outcomes["after recovery"]++
	}
	text := c.link.ask(request, leave)
	if text == silence && !mustServe {
		c.outcomes["no reply"]++
		return nil, text
	}
	if text[:2] == request[3:5] {
		c.outcomes[outcome]++
		return testbed.Bytes(text), ""
	}
	exception = text[3:]
	if c.outcomes["exception "+exception]++; mustServe || !slices.Contains([]string{"06", "0A", "0B"}, exception) {
		c.fail("%s got %s; after recovery: %t", request, text, mustServe)
	}
	return nil, exception
}

// writeWith returns a write of the client's next value with a function.
func (c *chaosClient) writeWith(function int) (pdu string, table, value int) {
	c.value = c.value%0xFFFF + 1
	n, value := c.number, c.value
	switch function {
	case 5:
		return fmt.Sprintf("05 %04X %04X", n, 0xFF00*(value&1)), 1, value & 1
	case 15:
		return fmt.Sprintf("0F %04X 0001 01 %02X", n, value&1), 1, value & 1
	case 16:
		return fmt.Sprintf("10 %04X 0001 02 %04X", n, value), 0, value
	case 22:
		return fmt.Sprintf("16 %04X 0000 %04X", n, value), 0, value
	case 23:
		return fmt.Sprintf("17 %04X 0001 %04X 0001 02 %04X", n, n, value), 0, value
	}
	return fmt.Sprintf("06 %04X %04X", n, value), 0, value
}

func (c *chaosClient) write(m *chaosModule, unit, function int, leave bool) {
	// A write is never repeated, so it is lost on a module that sleeps. A read wakes it.
	if m.temper == sleeping && c.calming.Load() {
		c.readCell(m, unit)
		return
	}
	pdu, table, value := c.writeWith(function)
	request, target, sent := fmt.Sprintf("%02X %s", unit, pdu), &m.cells[table][c.number], time.Now()
	m.locked(func() { c.checkCount(m, target) })
	reply, exception := c.ask(request, "written", leave)

	m.mu.Lock()
	defer m.mu.Unlock()
	applied := target.count - c.counted[target]
	c.counted[target] = target.count
	// Functions 22 and 23 have a read of their own, whose time and failure are not the write's.
	plain := function < 22 || unit > 100
	_, hurried := c.link.(serialLink) // it gets 0B when its time is up, whatever the module does
	lost := c.lost[target]
	c.lost[target] = exception == "0B" && !hurried
	// An equal write that the module finishes only now stands for this one.
	skipped := reply != nil && applied == 0 && function != 22 && target.last().done.Before(sent)
	if skipped {
		c.outcomes["skipped"]++
	}
	switch holds := target.holds(); {
	case skipped && (lost || !c.eager):
		c.fail("%s was acknowledged and not sent; the module was seen to be lost: %t", request, lost)
	case applied > 1:
		c.fail("%s was applied %d times", request, applied)
	case reply != nil && holds != value:
		c.fail("%s was acknowledged, and the module holds %d", request, holds)
	case reply != nil && function == 23 && word(reply, 2) != value:
		c.fail("%s read back % X", request, reply)
	case applied == 1 && target.last().value != value:
		c.fail("%s wrote %d", request, target.last().value)
	case applied == 1 && plain && (exception == "06" || target.last().heard.Sub(sent) > longestWait):
		c.fail("%s got exception %q and was sent after %v", request, exception, target.last().heard.Sub(sent))
	}
}

// checkCount looks for a write that has reached the module after its client had
// the answer. The caller holds the module's lock.
func (c *chaosClient) checkCount(m *chaosModule, target *cell) {
	if target.count != c.counted[target] {
		c.fail("module %d got a write after its client had been answered", m.address)
	}
}

func (c *chaosClient) checkNoStrayWrites() {
	for _, m := range c.modules {
		for table := range m.cells {
			m.locked(func() { c.checkCount(m, &m.cells[table][c.number]) })
		}
	}
}

func (c *chaosClient) readCell(m *chaosModule, unit int) {
	table := c.random.IntN(2)
	request := fmt.Sprintf("%02X %02X %04X 0001", unit, 3-2*table, c.number)
	reply, _ := c.ask(request, "read", false)
	if reply == nil {
		return
	}
	got := int(reply[2])
	if table == 0 {
		got = word(reply, 2)
	}
	m.locked(func() {
		if want := m.cells[table][c.number].last().value; got != want {
			c.fail("%s got % X, and the module holds %d", request, reply, want)
		}
	})
}

func (c *chaosClient) readItems(request string, from []*chaosModule, items ...int) {
	asked := time.Since(c.epoch)
	reply, exception := c.ask(request, "read", false)
	if exception == "0B" && len(from) == 1 {
		c.lost[&from[0].cells[0][c.number]], c.lost[&from[0].cells[1][c.number]] = true, true
	}
	for i := 0; reply != nil && i < len(from)*len(items); i++ {
		m, item, data := from[i/len(items)], items[i%len(items)], reply[2+6*i:]
		now := time.Since(c.epoch)
		sampled := now.Truncate(ms) - time.Duration(uint32(now.Milliseconds())-uint32(word(data, 2)<<16|word(data, 4)))*ms
		switch {
		case int(data[0]) != m.address || int(data[1]) != item:
			c.fail("%s got the wrong value % X", request, reply)
		case sampled < (asked - m.maxAge).Truncate(ms):
			c.fail("%s got a value %v old, and max_age is %v", request, asked-sampled, m.maxAge)
		}
	}
}
