package gateway

import (
	"fmt"
	"math/rand/v2"
	"slices"
	"strings"
	"sync"
	"time"

	"github.com/busloom/busloom/internal/testbed"
)

const chaosClients = 6

// A temper is how a module takes its requests. All answer in order.
type temper int

const (
	prompt   temper = iota
	unsteady        // its response time varies by 100 ms, and is never late
	queueing        // its response time varies, and what it hears meanwhile waits
	deaf            // its response time varies, and it hears nothing meanwhile
	sleeping        // after a second without a request, the first only wakes it
	ignoring        // it is silent to item 2, which the others do not have mapped
)

// A chaosModule has two readings, items 0 and 1, of three words each: its
// address and the item, then the time in milliseconds. It has a register and a
// coil for each client to write to. The map has all of it under the module's
// address as unit id.
type chaosModule struct {
	bus, protocol string
	temper        temper
	maxAge        time.Duration
	keys          string
	address       int

	mu              sync.Mutex
	dead            bool
	steady          time.Duration // if not 0, its response time does not vary
	free, lastHeard time.Time
	cells           [2][chaosClients]cell // registers, then coils
}

// A cell is a register or coil. A write has taken effect once its reply leaves.
type cell struct {
	count  int
	writes []storedValue // the last that is done, and those behind it
}

type storedValue struct {
	value       int
	heard, done time.Time
}

func (c *cell) last() (v storedValue) {
	if len(c.writes) > 0 {
		v = c.writes[len(c.writes)-1]
	}
	return v
}

// holds returns the value of the last write that is done.
func (c *cell) holds() int {
	for len(c.writes) > 1 && !c.writes[1].done.After(time.Now()) {
		c.writes = c.writes[1:]
	}
	if len(c.writes) == 0 || c.writes[0].done.After(time.Now()) {
		return 0
	}
	return c.writes[0].value
}

func chaosModules() []*chaosModule {
	modules := []*chaosModule{
		{bus: "a", protocol: "rtu", temper: unsteady, maxAge: 200 * ms},
		{bus: "a", protocol: "ascii", temper: queueing},
		{bus: "a", protocol: "zlg", temper: prompt, maxAge: 2 * time.Second, keys: "poll: 1s"},
		{bus: "a", protocol: "adam", temper: deaf, maxAge: 100 * ms},
		{bus: "a", protocol: "rtu", temper: queueing},
		{bus: "b", protocol: "rtu", temper: deaf, maxAge: 3 * time.Second, keys: "poll: 2s"},
		{bus: "b", protocol: "zlg", temper: queueing},
		{bus: "b", protocol: "rtu", temper: sleeping},
		{bus: "b", protocol: "rtu", temper: ignoring},
		{bus: "b", protocol: "adam", temper: prompt},
	}
	for i, m := range modules {
		m.address = 1 + i
	}
	return modules
}

func (m *chaosModule) text() bool { return m.protocol == "zlg" || m.protocol == "adam" }

func (m *chaosModule) locked(f func()) {
	m.mu.Lock()
	defer m.mu.Unlock()
	f()
}

// A chaosConfig is one of the configs that take turns. All have the same map: it
// also passes unit 100 + address through to each Modbus module, and has item 0 of
// all modules side by side in unit 99. A module's two items lie side by side at input.30.
type chaosConfig struct {
	requestTimeout time.Duration
	busKeys        string
	deviceKeys     string
	prefix         string // of the devices' names
	ports          [2]string
	withoutB       bool
	eager          bool // with poll: auto, max_gap: auto and write_refresh
}

func (c chaosConfig) source(modules []*chaosModule) string {
	var devices, rules strings.Builder
	if c.eager {
		c.busKeys, c.deviceKeys = "poll: auto, "+c.busKeys, "max_gap: auto, write_refresh: 20s, "+c.deviceKeys
	}
	for i, m := range modules {
		if c.withoutB && m.bus == "b" {
			continue
		}
		points := fmt.Sprintf(`unit: %d, %s points: {
      i0: { at: input.0, count: 3, type: uint16 }, i1: { at: input.10, count: 3, type: uint16 },
      cell: { at: holding.0, count: %d, type: uint16 }, relay: { at: coil.0, count: %[3]d } }`, 100+m.address, c.deviceKeys, chaosClients)
		if m.text() {
			points = map[bool]string{true: "write_refresh: 20s, "}[c.eager] + fmt.Sprintf(`points: {
      i0: { count: 3, type: uint16, field: hex4, read: { send: "#{AA}I0", reply: ">{value}" } },
      i1: { count: 3, type: uint16, field: hex4, read: { send: "#{AA}I1", reply: ">{value}" } },
      cell: { count: %d, type: uint16, field: hex4, read: { send: "#{AA}R{N}", reply: ">{value}" }, write: { send: "${AA}R{N}{value}", reply: "!{AA}" } },
      relay: { count: %[1]d, type: bit, field: hex4, read: { send: "#{AA}C{N}", reply: ">{value}" }, write: { send: "${AA}C{N}{value}", reply: "!{AA}" } } }`, chaosClients)
		}
		name := fmt.Sprint(c.prefix, m.address)
		fmt.Fprintf(&devices, "  %s: { bus: %s, address: %d, protocol: %s, max_age: %v, %s, %s }\n", name, m.bus, m.address, m.protocol, m.maxAge, points, m.keys)
		for _, rule := range [][2]string{{"input.0", "i0"}, {"input.10", "i1"}, {"input.30", "i0"}, {"input.33", "i1"}, {"holding.0", "cell"}, {"coil.0", "relay"}} {
			fmt.Fprintf(&rules, "  - { unit: %d, at: %s, from: %s.%s }\n", m.address, rule[0], name, rule[1])
		}
		if m.temper == ignoring {
			fmt.Fprintf(&rules, "  - { unit: %d, at: input.20, from: %s.input.20, count: 3 }\n", m.address, name)
		}
		if !c.withoutB {
			fmt.Fprintf(&rules, "  - { unit: 99, at: input.%d, from: %s.i0 }\n", 3*i, name)
		}
	}
	buses := fmt.Sprintf("  a: &bus { port: %s, baud: 38400, checksum: true, %s }\n", c.ports[0], c.busKeys)
	if !c.withoutB {
		buses += fmt.Sprintf("  b: { <<: *bus, port: %s, echo: true }\n", c.ports[1])
	}
	return fmt.Sprintf("server: { request_timeout: %v, listen: [127.0.0.1:502, modbus-udp://127.0.0.1:502, { port: /dev/ttyS1, reply_within: %[1]v }] }\n"+
		"buses:\n%sdevices:\n%smap:\n%s", c.requestTimeout, buses, &devices, &rules)
}

// hears returns what a frame asks of the module: a text command, or a PDU.
func (m *chaosModule) hears(frame []byte) []byte {
	if !m.text() {
		if m.protocol == "rtu" && int(frame[0]) != m.address || m.protocol == "ascii" && frame[0] != ':' {
			return nil
		}
		if body := testbed.Unframe(frame, m.protocol == "ascii"); body != nil && int(body[0]) == m.address {
			return body[1:]
		}
		return nil
	}
	command := string(frame[:max(len(frame)-3, 0)])
	if len(command) < 4 || command[1:3] != fmt.Sprintf("%02X", m.address) || testbed.Summed(command) != string(frame) {
		return nil
	}
	return []byte(command)
}

// answer returns the module's intact reply, or "", and the cell that it has written.
func (m *chaosModule) answer(request []byte, epoch time.Time) (reply string, written *cell) {
	item := func(n int) string {
		return fmt.Sprintf("%02X%02X%08X", m.address, n, uint32(time.Since(epoch).Milliseconds()))
	}
	store := func(table, n, value int) {
		written = &m.cells[table][n]
		written.count, written.writes = written.count+1, append(written.writes, storedValue{value: value, heard: time.Now()})
	}
	if m.text() {
		if string(request[3:]) == "2" {
			return testbed.Summed("!" + string(request[1:3]) + "400840"), nil
		}
		table, n := strings.IndexByte("RC", request[3]), int(request[4]-'0')
		switch {
		case request[3] == 'I':
			return testbed.Summed(">" + item(n)), nil
		case request[0] == '#':
			return testbed.Summed(fmt.Sprintf(">%04X", m.cells[table][n].last().value)), nil
		}
		store(table, n, word(testbed.Bytes(string(request[5:])), 0))
		return testbed.Summed("!" + string(request[1:3])), written
	}

	start, count := word(request, 1), word(request, 3)
	data := testbed.Hex(request[1:5])
	refusal := func(code byte) string {
		return subject{protocol: m.protocol}.frame(fmt.Sprintf("%02X%02X%02X", m.address, request[0]|0x80, code), "")
	}
	registers := func() {
		data = fmt.Sprintf("%02X", 2*count)
		for _, c := range m.cells[0][start:][:count] {
			data += fmt.Sprintf("%04X", c.last().value)
		}
	}
	switch request[0] {
	case 2:
		return refusal(1), nil
	case 1:
		bits := 0
		for i, c := range m.cells[1][start:][:count] {
			bits |= c.last().value << i
		}
		data = fmt.Sprintf("01%02X", bits)
	case 3:
		if start+count > chaosClients {
			return refusal(2), nil
		}
		registers()
	case 4:
		inputs := item(0) + strings.Repeat("0000", 7) + item(1)
		inItem := start%10+count <= 3
		switch end := start + count; {
		case end <= 13 && (inItem || m.temper == unsteady || m.temper == sleeping): // the others have no registers between the items
			data = fmt.Sprintf("%02X%s", 2*count, inputs[4*start:4*end])
		case m.temper == queueing:
			return refusal(2), nil
		default:
			return "", nil
		}
	case 5:
		store(1, start, count>>15)
	case 6:
		store(0, start, count)
	case 15:
		store(1, start, int(request[6]&1))
	case 16:
		store(0, start, word(request, 6))
	case 22:
		store(0, start, m.cells[0][start].last().value&count|word(request, 5)&^count)
		data = testbed.Hex(request[1:])
	case 23:
		store(0, word(request, 5), word(request, 10))
		registers()
	}
	return subject{protocol: m.protocol}.frame(fmt.Sprintf("%02X%02X%s", m.address, request[0], data), ""), written
}

func word(data []byte, i int) int { return int(data[i])<<8 | int(data[i+1]) }

// A chaosLine has its modules take their time, and spoils requests and replies.
type chaosLine struct {
	modules []*chaosModule
	epoch   time.Time

	mu     sync.Mutex
	random *rand.Rand
	calm   bool
	taken  [][2]time.Time // by replies to come; two cannot be on the wire at once
	faults map[string]int
}

func (l *chaosLine) setCalm(calm bool) {
	l.mu.Lock()
	defer l.mu.Unlock()
	l.calm = calm
}

func (l *chaosLine) happens(fault string, percent int) bool {
	hit := !l.calm && l.random.IntN(100) < percent
	if hit {
		l.faults[fault]++
	}
	return hit
}

func (l *chaosLine) upTo(d time.Duration) time.Duration {
	return time.Duration(l.random.Int64N(int64(d)))
}

func (l *chaosLine) respond(frame []byte) (pieces []testbed.Piece) {
	l.mu.Lock()
	defer l.mu.Unlock()
	if len(frame) < 4 || l.happens("request lost", 1) {
		return nil
	}
	for _, m := range l.modules {
		if request := m.hears(frame); request != nil {
			m.locked(func() { pieces = l.serve(m, request, time.Duration(len(frame))*time.Second/3840) })
		}
	}
	return pieces
}

// serve returns a module's reply, to a request that takes so long on the wire.
func (l *chaosLine) serve(m *chaosModule, request []byte, onWire time.Duration) []testbed.Piece {
	end := time.Now().Add(onWire)
	asleep := m.temper == sleeping && end.Sub(m.lastHeard) > time.Second
	if m.lastHeard = end; m.dead || asleep || m.temper == deaf && end.Before(m.free) {
		return nil
	}
	text, written := m.answer(request, l.epoch)
	if text == "" {
		return nil
	}

	need := m.steady + 2*ms + l.upTo(5*ms)
	switch varies := m.temper == queueing || m.temper == deaf; {
	case m.temper == unsteady:
		need += l.upTo(100 * ms)
	case varies && l.happens("took up to 3 s", 4):
		need = l.upTo(3 * time.Second)
	case varies && l.happens("took up to 600 ms", 10):
		need = l.upTo(600 * ms)
	}
	var pause time.Duration
	if l.happens("split", 5) {
		pause = 16*ms + l.upTo(34*ms)
	}
	at := end.Add(max(m.free.Sub(end), 0) + need)
	at, pause = l.reserve(at, pause)
	if m.free = at.Add(pause); written != nil {
		written.writes[len(written.writes)-1].done = at
	}

	reply := testbed.Bytes(text)
	if l.happens("reply lost", 1) {
		return nil
	}
	if l.happens("corrupted", 2) {
		reply[l.random.IntN(len(reply))] ^= byte(1 + l.random.IntN(255))
	}
	if padding := []byte{0x00, 0xFF}[l.random.IntN(2):][:1]; l.happens("padded", 5) {
		reply = slices.Concat(padding, reply, padding)
	}
	cut := 1 + l.random.IntN(len(reply)-1)
	return []testbed.Piece{{After: at.Sub(end), Data: reply[:cut]}, {After: at.Sub(end) + pause, Data: reply[cut:]}}
}

// reserve finds the wire free for a reply with a pause in it, as near to a time as can be.
func (l *chaosLine) reserve(at time.Time, pause time.Duration) (time.Time, time.Duration) {
	l.taken = slices.DeleteFunc(l.taken, func(span [2]time.Time) bool { return span[1].Before(time.Now()) })
	for moved := true; moved; {
		moved = false
		for _, span := range l.taken {
			switch {
			case !at.Before(span[0]) && !at.After(span[1]):
				at, moved = span[1].Add(time.Microsecond), true
			case at.Before(span[0]) && !at.Add(pause).Before(span[0]):
				pause = 0
			}
		}
	}
	l.taken = append(l.taken, [2]time.Time{at, at.Add(pause)})
	return at, pause
}
