package gateway

import (
	"fmt"
	"math/rand/v2"
	"strings"
	"sync"
	"time"

	"github.com/busloom/busloom/internal/testbed"
)

const (
	chaosClients        = 6
	chaosTimeout        = 100 * ms
	chaosRequestTimeout = 700 * ms
)

// A chaosModule has two readings, items 0 and 1, of three words each: its
// address and the item, then the time in milliseconds. It has a cell for each
// client to write to. The map has all of it under the module's address as unit id.
type chaosModule struct {
	bus, protocol string
	address       int
	maxAge        time.Duration
	keys          string

	mu      sync.Mutex
	dead    bool
	cells   [chaosClients]int
	applied [chaosClients]map[int][]time.Time // by value
}

func chaosModules() []*chaosModule {
	return []*chaosModule{
		{bus: "a", protocol: "rtu", address: 1, maxAge: 200 * ms},
		{bus: "a", protocol: "ascii", address: 2},
		{bus: "a", protocol: "zlg", address: 3, maxAge: 2 * time.Second, keys: "poll: 1s"},
		{bus: "a", protocol: "adam", address: 4, maxAge: 100 * ms},
		{bus: "b", protocol: "rtu", address: 5, maxAge: time.Second, keys: "poll: 300ms"},
		{bus: "b", protocol: "zlg", address: 6},
	}
}

func (m *chaosModule) text() bool { return m.protocol == "zlg" || m.protocol == "adam" }

// chaosConfig also passes unit 100 + address through to each Modbus module, and
// has item 0 of all modules side by side in unit 99.
func chaosConfig(modules []*chaosModule) string {
	var devices, rules strings.Builder
	for i, m := range modules {
		points := fmt.Sprintf("unit: %d, points: { i0: { at: input.0, count: 3, type: uint16 }, i1: { at: input.10, count: 3, type: uint16 }, cell: { at: holding.0, count: %d, type: uint16 } }",
			100+m.address, chaosClients)
		if m.text() {
			points = fmt.Sprintf(`points: {
      i0: { count: 3, type: uint16, field: hex4, read: { send: "#{AA}I0", reply: ">{value}" } },
      i1: { count: 3, type: uint16, field: hex4, read: { send: "#{AA}I1", reply: ">{value}" } },
      cell: { count: %d, type: uint16, field: hex4, read: { send: "#{AA}C{N}", reply: ">{value}" }, write: { send: "${AA}W{N}{value}", reply: "!{AA}" } } }`, chaosClients)
		}
		fmt.Fprintf(&devices, "  m%d: { bus: %s, address: %[1]d, protocol: %[3]s, max_age: %v, %s, %s }\n", m.address, m.bus, m.protocol, m.maxAge, points, m.keys)
		for at, point := range map[string]string{"input.0": "i0", "input.10": "i1", "holding.0": "cell"} {
			fmt.Fprintf(&rules, "  - { unit: %d, at: %s, from: m%[1]d.%[3]s }\n", m.address, at, point)
		}
		fmt.Fprintf(&rules, "  - { unit: 99, at: input.%d, from: m%d.i0 }\n", 3*i, m.address)
	}
	return fmt.Sprintf("server: { request_timeout: %v }\nbuses:\n  a: &bus { port: A, baud: 38400, checksum: true, timeout: %v }\n  b: { <<: *bus, port: B, echo: true }\ndevices:\n%smap:\n%s",
		chaosRequestTimeout, chaosTimeout, &devices, &rules)
}

// answer returns the module's intact reply to a frame, or "".
func (m *chaosModule) answer(frame []byte, epoch time.Time) string {
	m.mu.Lock()
	defer m.mu.Unlock()
	item := func(n int) string {
		return fmt.Sprintf("%02X%02X%08X", m.address, n, time.Since(epoch).Milliseconds())
	}
	store := func(cell, value int) {
		if m.applied[cell] == nil {
			m.applied[cell] = map[int][]time.Time{}
		}
		m.cells[cell], m.applied[cell][value] = value, append(m.applied[cell][value], time.Now())
	}
	if m.dead {
		return ""
	}

	if m.text() {
		command := string(frame[:max(len(frame)-3, 0)])
		if testbed.Summed(command) != string(frame) || command[1:3] != fmt.Sprintf("%02X", m.address) {
			return ""
		}
		n := int(command[4] - '0')
		switch command[3] {
		case 'I':
			return testbed.Summed(">" + item(n))
		case 'C':
			return testbed.Summed(fmt.Sprintf(">%04X", m.cells[n]))
		}
		store(n, word(testbed.Bytes(command[5:]), 0))
		return testbed.Summed("!" + command[1:3])
	}

	body := testbed.Unframe(frame, m.protocol == "ascii")
	if body == nil || int(body[0]) != m.address {
		return ""
	}
	start, count, data := word(body, 2), word(body, 4), ""
	switch body[1] {
	case 4:
		data = "06" + item(start/10)
	case 3:
		data = fmt.Sprintf("%02X", 2*count)
		for _, value := range m.cells[start:][:count] {
			data += fmt.Sprintf("%04X", value)
		}
	case 6:
		store(start, count)
		data = testbed.Hex(body[2:])
	}
	return subject{protocol: m.protocol}.frame(testbed.Hex(body[:2])+data, "")
}

func word(data []byte, i int) int { return int(data[i])<<8 | int(data[i+1]) }

// A chaosLine spoils the replies of its modules.
type chaosLine struct {
	modules []*chaosModule
	random  *rand.Rand
	epoch   time.Time
	free    time.Time // when the last reply ends; two cannot be on the wire at once
	faults  map[string]int
}

func (l *chaosLine) happens(fault string, percent int) bool {
	hit := l.random.IntN(100) < percent
	if hit {
		l.faults[fault]++
	}
	return hit
}

func (l *chaosLine) respond(request []byte) (pieces []testbed.Piece) {
	var reply []byte
	for _, m := range l.modules {
		reply = append(reply, testbed.Bytes(m.answer(request, l.epoch))...)
	}
	if len(reply) == 0 || l.happens("dropped", 3) {
		return nil
	}
	upTo := func(d time.Duration) time.Duration { return time.Duration(l.random.Int64N(int64(d))) }
	delay := 2*ms + upTo(5*ms)
	if l.happens("delayed", 5) {
		delay = upTo(2 * chaosTimeout)
	}
	if delay = max(delay, time.Until(l.free)); delay >= 2*chaosTimeout {
		return nil
	}
	if l.happens("corrupted", 3) {
		reply[l.random.IntN(len(reply))] ^= byte(1 + l.random.IntN(255))
	}
	padding := []byte{0x00, 0xFF}[l.random.IntN(2):][:1]
	if l.happens("padded", 5) {
		pieces, reply = append(pieces, testbed.Piece{After: delay, Data: padding}), append(reply, padding...)
	}
	for split := l.happens("split", 5); len(reply) > 0; {
		n := len(reply)
		if split {
			n = 1 + l.random.IntN(n)
		}
		pieces, reply = append(pieces, testbed.Piece{After: delay, Data: reply[:n]}), reply[n:]
		l.free = time.Now().Add(delay + 10*ms)
		delay += 16*ms + upTo(34*ms)
	}
	return pieces
}
