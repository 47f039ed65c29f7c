package gateway

import (
	"fmt"
	"slices"
	"strings"
	"testing"

	"github.com/busloom/busloom/internal/testbed"
)

// A subject is one way to reach a module at address 1 on line A, so that a fault
// can be tried in every protocol, mapped and passed through. The client sees the
// module's values 10 and 20 at holding.10 and holding.20 of unit 1.
type subject struct {
	name     string
	protocol string
	mapped   bool
	checksum bool
	port     string
}

var subjects = []subject{
	{"rtu", "rtu", true, false, "A"},
	{"rtu pass-through", "rtu", false, false, "A"},
	{"ascii", "ascii", true, false, "A"},
	{"ascii pass-through", "ascii", false, false, "A"},
	{"zlg", "zlg", true, true, "A"},
	{"adam", "adam", true, false, "A"},
}

// Remote ports, which the rig leads to line A.
const (
	serialServer = "tcp://127.0.0.1:4001"
	modbusTCP    = "modbus-tcp://127.0.0.1:502"
	modbusUDP    = "modbus-udp://127.0.0.1:502"
)

var linkSubjects = []subject{
	{"modbus-tcp", "rtu", true, false, modbusTCP},
	{"modbus-tcp pass-through", "rtu", false, false, modbusTCP},
	{"modbus-udp pass-through", "rtu", false, false, modbusUDP},
}

var serverSubjects = []subject{
	{"rtu on a serial server", "rtu", false, false, serialServer},
	{"ascii on a serial server", "ascii", true, false, serialServer},
	{"adam on a serial server", "adam", true, false, serialServer},
}

var allSubjects = slices.Concat(subjects, serverSubjects, linkSubjects)

const (
	read10  = "01 03 00 0A 00 01"
	read20  = "01 03 00 14 00 01"
	write10 = "01 06 00 0A 00 07"
	written = "06 00 0A 00 07"
)

func (s subject) text() bool { return s.protocol == "zlg" || s.protocol == "adam" }

// config has the subject, and beside it a second module at address 2 whose
// values the client sees at unit 2.
func (s subject) config(busKeys string) string {
	bus := fmt.Sprintf("buses: { a: { port: %q, protocol: %s, checksum: %t, ", s.port, s.protocol, s.checksum)
	if !s.mapped {
		return bus + "passthrough: 1-2, " + busKeys + " } }"
	}
	points := "{ p10: { at: holding.10, type: uint16 }, p20: { at: holding.20, type: uint16 } }"
	if s.text() {
		point := `{ type: uint16, field: hex4, read: { send: "#{AA}N", reply: ">{value}" }, write: { send: "${AA}WN{value}", reply: "!{AA}" } }`
		points = "{ p10: " + strings.ReplaceAll(point, "N", "10") + ", p20: " + strings.ReplaceAll(point, "N", "20") + " }"
	}
	return bus + busKeys + ` } }
devices:
  m: &m { bus: a, address: 1, max_age: 0, points: ` + points + ` }
  n: { <<: *m, address: 2 }
map:
  - { at: holding.10, from: m.p10 }
  - { at: holding.20, from: m.p20 }
  - { at: holding.10, from: n.p10, unit: 2 }`
}

func (s subject) frame(modbusBody, textBody string) string {
	switch {
	case s.protocol == "rtu":
		return rtu(modbusBody)
	case s.protocol == "ascii":
		return testbed.ASCII(modbusBody)
	case s.checksum:
		return testbed.Summed(textBody)
	}
	return textBody + "\r"
}

func (s subject) question(address, item int) string {
	return s.frame(fmt.Sprintf("%02X 03 %04X 0001", address, item), fmt.Sprintf("#%02X%d", address, item))
}

func (s subject) answer(address, value int) string {
	return s.frame(fmt.Sprintf("%02X 03 02 %04X", address, value), fmt.Sprintf(">%04X", value))
}

func (s subject) order() string { return s.frame("01 06 000A 0007", "$01W100007") }

func (s subject) acknowledgement(address int) string {
	return s.frame(fmt.Sprintf("%02X 06 000A 0007", address), fmt.Sprintf("!%02X", address))
}

// module answers as a healthy module does: with the number of what was asked.
func (s subject) module(address int) testbed.Responder {
	replies := map[string]string{s.question(address, 10): s.answer(address, 10), s.question(address, 20): s.answer(address, 20)}
	if address == 1 {
		replies[s.order()] = s.acknowledgement(1)
	}
	return testbed.Table(replies)
}

// serve puts modules on line A, behind a converter if the subject's link needs one.
func (s subject) serve(r *rig, modules ...testbed.Responder) {
	if all := testbed.Together(modules...); strings.HasPrefix(s.port, "modbus-") {
		r.a.Respond(testbed.OverTCP(all))
	} else {
		r.a.Respond(all)
	}
}

func forSubjects(t *testing.T, busKeys string, test func(*rig, subject)) {
	forEach(t, subjects, busKeys, test)
}

func forEach(t *testing.T, subjects []subject, busKeys string, test func(*rig, subject)) {
	for _, s := range subjects {
		t.Run(s.name, func(t *testing.T) {
			withRig(t, s.config(busKeys), func(r *rig) { test(r, s) })
		})
	}
}
