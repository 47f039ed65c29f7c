package gateway

import (
	"slices"
	"testing"
	"time"

	"github.com/busloom/busloom/internal/testbed"
)

var rtu = testbed.RTU

// meter is a Modbus device at address 1 on line A, to which a test adds keys and rules.
func meter(keys string, rules ...string) string {
	config := "buses: { a: { port: A } }\ndevices: { m: { bus: a, address: 1, " + keys + " } }\nmap:\n"
	for _, rule := range rules {
		config += "  - { " + rule + " }\n"
	}
	return config
}

// slave puts a test slave at address 1 on line A. Its register n holds 1000 + n.
func (r *rig) slave() *testbed.Slave {
	s := &testbed.Slave{Address: 1}
	r.a.Respond(s.Respond)
	return s
}

func TestRulesConvertReadings(t *testing.T) {
	const level = "points: { level: { at: input.0, type: int16, scale: 0.1, faults: 0x8000 } }"
	for _, c := range []struct{ rule, register, request, want string }{
		{"", "00 D9", "00 00 00 02", "04 04 41 AD 99 9A"}, // 21.7
		{"order: CDAB", "00 D9", "00 00 00 02", "04 04 99 9A 41 AD"},
		{"order: BADC", "00 D9", "00 00 00 02", "04 04 AD 41 9A 99"},
		{"order: DCBA", "00 D9", "00 00 00 02", "04 04 9A 99 AD 41"},
		{"", "00 D9", "00 01 00 01", "04 02 99 9A"}, // part of a value
		{"type: float64", "00 D9", "00 00 00 04", "04 08 40 35 B3 33 33 33 33 33"},
		{"type: float64, order: CDAB", "00 D9", "00 00 00 04", "04 08 33 33 33 33 B3 33 40 35"},
		{"type: int16", "00 D9", "00 00 00 01", "04 02 00 16"}, // rounds to 22
		{"type: int16", "FF 29", "00 00 00 01", "04 02 FF EA"}, // -21.5 to -22
		{"type: int16, scale: 1.8, offset: 32", "03 E8", "00 00 00 01", "04 02 00 D4"},
		{"type: int32, scale: 1000", "FF FF", "00 00 00 02", "04 04 FF FF FF 9C"},
		{"type: int64, scale: 10", "FF FE", "00 00 00 04", "04 08 FF FF FF FF FF FF FF FE"},
		{"", "80 00", "00 00 00 02", "04 04 7F C0 00 00"}, // a broken sensor
		{"type: int16", "80 00", "00 00 00 01", "04 02 80 00"},
		{"type: uint32", "80 00", "00 00 00 02", "04 04 FF FF FF FF"},
		{"type: int16, on_fault: -999", "80 00", "00 00 00 01", "04 02 FC 19"},
		{"type: uint16", "FF 00", "00 00 00 01", "04 02 FF FF"},            // negative does not fit
		{"type: int16, scale: 100", "0F A0", "00 00 00 01", "04 02 80 00"}, // nor does 40000
	} {
		t.Run(c.rule+" "+c.register, func(t *testing.T) {
			withRig(t, meter(level, "at: input.0, from: m.level, "+c.rule), func(r *rig) {
				r.play(rtu("01 04 00 00 00 01"), rtu("01 04 02"+c.register))
				r.connect().expect("01 04"+c.request, c.want)
			})
		})
	}
}

func TestSixtyFourBitsPassExactly(t *testing.T) {
	withRig(t, meter("points: { total: { at: holding.0, type: uint64, order: CDAB } }", "at: holding.0, from: m.total"), func(r *rig) {
		r.play(
			rtu("01 03 00 00 00 04"), rtu("01 03 08 FF FD 00 01 00 02 FF FE"),
			rtu("01 10 00 00 00 04 08 00 01 00 00 00 00 80 00"), rtu("01 10 00 00 00 04"),
		)
		c := r.connect()
		c.expect("01 03 00 00 00 04", "03 08 FF FE 00 02 00 01 FF FD")
		c.expect("01 10 00 00 00 04 08 80 00 00 00 00 00 00 01", "10 00 00 00 04")
	})
}

func TestBitsInEveryTable(t *testing.T) {
	config := meter("",
		"at: coil.0, from: m.coil.0, count: 3",
		"at: discrete.0, from: m.coil.0, count: 3, invert: true",
		"at: input.0, from: m.coil.0, count: 3",
		"at: holding.0, from: m.coil.0, count: 18, type: bits",
		"at: coil.10, from: m.holding.0, bit: 3",
		"at: coil.11, from: m.holding.0, bit: 0, invert: true",
		"at: coil.20, from: m.coil.1, invert: true",
		"at: holding.10, from: m.coil.2")
	withRig(t, config, func(r *rig) {
		s, c := r.slave(), r.connect()
		c.expect("01 0F 00 00 00 03 01 05", "0F 00 00 00 03")
		c.expect("01 01 00 00 00 03", "01 01 05")
		c.expect("01 02 00 00 00 03", "02 01 02")
		c.expect("01 04 00 00 00 03", "04 06 00 01 00 00 00 01")
		c.expect("01 10 00 00 00 02 04 80 01 00 02", "10 00 00 00 02")
		c.expect("01 03 00 00 00 02", "03 04 80 01 00 02")
		c.expect("01 06 00 01 00 04", "86 03") // the register has two bits
		c.expect("01 06 00 0A 00 02", "86 03")
		c.expect("01 05 00 14 00 00", "05 00 14 00 00")
		c.expect("01 01 00 00 00 03", "01 01 03")

		c.expect("01 01 00 0A 00 02", "01 01 03") // 1000 is 0x3E8
		c.expect("01 0F 00 0A 00 02 01 00", "0F 00 0A 00 02")
		if got := s.Register(0); got != 0x3E1 {
			t.Errorf("the register is %#x after two of its bits were written, want 0x3e1", got)
		}
	})
}

func TestRefusedRequestsLeaveTheLineAlone(t *testing.T) {
	config := meter("points: { set: { at: holding.0, count: 2, type: int16, scale: 0.1, range: [-5, 50] }, pv: { at: input.0, type: int16 } }",
		"at: holding.0, from: m.set", "at: holding.4, from: m.pv", "at: holding.5, from: m.holding.9, read_only: true", "at: holding.6, from: m.online")
	withRig(t, config, func(r *rig) {
		c := r.connect()
		for request, want := range map[string]string{
			"01 03 00 00 00 08":                            "83 02", // runs into unmapped
			"01 04 00 00 00 01":                            "84 02",
			"01 06 00 00 00 01":                            "86 02", // half a float
			"01 10 00 01 00 02 04 00 00 00 00":             "90 02",
			"01 06 00 04 00 01":                            "86 02", // read-only in three ways
			"01 06 00 05 00 01":                            "86 02",
			"01 06 00 06 00 01":                            "86 02",
			"01 10 00 00 00 02 04 42 48 66 66":             "90 03", // 50.1
			"01 10 00 00 00 02 04 7F C0 00 00":             "90 03", // NaN
			"01 10 00 00 00 02 04 FF 80 00 00":             "90 03", // -Inf
			"01 10 00 00 00 04 08 3F 80 00 00 C0 C0 00 00": "90 03", // 1 is fine, -6 is not
			"01 17 00 63 00 01 00 00 00 02 04 3F 80 00 00": "97 02", // the read half is unmapped
			"01 16 00 00 FF FF 00 00":                      "96 02",
			"01 07":                                        "87 01",
			"01 41 00":                                     "C1 01",
			"01 08 00 01 00 00":                            "88 01",
			"01 2B 0D 00":                                  "AB 01",
			"01 83 00":                                     "83 01",
			"02 03 00 00 00 01":                            "83 0A",
		} {
			c.expect(request, want)
		}
		r.wantRequests()
	})
}

func TestUnmappedAddressesMayReadAsZero(t *testing.T) {
	withRig(t, "server: { unmapped: zero }\n"+meter("", "at: holding.1, from: m.holding.5"), func(r *rig) {
		r.slave()
		c := r.connect()
		c.expect("01 03 00 00 00 03", "03 06 00 00 03 ED 00 00")
		c.expect("01 02 00 09 00 09", "02 02 00 00")
		c.expect("01 06 00 00 00 01", "86 02")
	})
}

func TestUnitRouting(t *testing.T) {
	const config = `
server: { unit: 7 }
buses: { a: { port: A, passthrough: [2, 30-31] } }
devices: { m: { bus: a, address: 1, unit: 14 } }
map:
  - { at: holding.0, from: m.holding.5 }
  - { at: holding.0, from: m.holding.6, unit: 8 }`
	withRig(t, config, func(r *rig) {
		r.a.Respond(testbed.Together((&testbed.Slave{Address: 1}).Respond, (&testbed.Slave{Address: 31}).Respond))
		c := r.connect()
		for unit, want := range map[string]string{
			"07": "03 02 03 ED", "00": "03 02 03 ED", "FF": "03 02 03 ED", "08": "03 02 03 EE",
			"0E": "03 02 03 E8", "1F": "03 02 79 18", "02": "83 0B", "01": "83 0A",
		} {
			c.expect(unit+" 03 00 00 00 01", want)
		}
	})
	withRig(t, "buses: { a: { port: A, passthrough: 1 } }", func(r *rig) {
		r.slave()
		c := r.connect()
		c.expect("01 03 00 00 00 01", "03 02 03 E8") // with no rules the map has no unit id
		c.expect("FF 03 00 00 00 01", "83 0A")
	})
}

// The requests are the examples of sections 6.8, 6.16 and 6.17.
func TestTheMapsOtherFunctions(t *testing.T) {
	withRig(t, meter("", "at: holding.0, from: m.holding.0, count: 20"), func(r *rig) {
		s, c := r.slave(), r.connect()
		c.expect("01 08 00 00 A5 37", "08 00 00 A5 37")

		c.expect("01 06 00 04 00 12", "06 00 04 00 12")
		c.expect("01 16 00 04 00 F2 00 25", "16 00 04 00 F2 00 25")
		if got := s.Register(4); got != 0x17 {
			t.Errorf("after the mask write the register is %#x, want 0x17", got)
		}
		c.expect("01 03 00 0D 00 02", "03 04 03 F5 03 F6")
		c.expect("01 17 00 0D 00 02 00 0E 00 03 06 00 FF 00 FF 00 FF", "17 04 03 F5 00 FF")

		c.expect("01 2B 0E 04 00", "2B 0E 04 82 00 00 01 00 07 42 75 73 6C 6F 6F 6D")
		c.expect("01 2B 0E 04 63", "AB 02")
		c.expect("01 2B 0E 05 00", "AB 03")
		if reply := testbed.Bytes(c.ask("01 2B 0E 01 00")); reply[6] != 3 {
			t.Errorf("the basic identification has %d objects, want 3", reply[6])
		}
	})
}

func TestWriteAcrossDevicesStopsAtTheFirstFailure(t *testing.T) {
	const config = `
buses: { a: { port: A } }
devices: { x: { bus: a, address: 3 }, y: { bus: a, address: 2 }, z: { bus: a, address: 1 } }
map:
  - { at: holding.2, from: z.holding.0 }
  - { at: holding.1, from: y.holding.0 }
  - { at: holding.0, from: x.holding.0 }`
	withRig(t, config, func(r *rig) {
		r.play(rtu("03 06 00 00 00 0A"), rtu("03 06 00 00 00 0A"), rtu("02 06 00 00 00 0B"), rtu("02 86 05"))
		r.connect().expect("01 10 00 00 00 03 06 00 0A 00 0B 00 0C", "90 05")
	})
}

func TestLinesOfOneRequestRunInParallel(t *testing.T) {
	const config = `
buses: { a: { port: A }, b: { port: B } }
devices: { x: { bus: a, address: 1 }, y: { bus: b, address: 2 } }
map: [{ at: holding.0, from: x.holding.0 }, { at: holding.1, from: y.holding.0 }]`
	withRig(t, config, func(r *rig) {
		r.a.Respond(testbed.Delayed(200*time.Millisecond, (&testbed.Slave{Address: 1}).Respond))
		r.b.Respond(testbed.Delayed(200*time.Millisecond, (&testbed.Slave{Address: 2}).Respond))
		took := r.connect().expect("01 03 00 00 00 02", "03 04 03 E8 07 D0")
		between(t, "a read of two slow lines", took, 200*time.Millisecond, 250*time.Millisecond)
	})
}

func TestStatusPoints(t *testing.T) {
	config := meter("retries: 0", "at: input.0, from: m.age", "at: input.1, from: m.errors", "at: discrete.0, from: m.online")
	withRig(t, config, func(r *rig) {
		c := r.connect()
		c.expect("01 04 00 00 00 02", "04 04 FF FF 00 00")
		r.wantRequests()
		c.expect("01 02 00 00 00 01", "02 01 00")

		r.a.Respond(testbed.Table(map[string]string{rtu("01 03 00 00 00 01"): rtu("01 83 02")})) // a sign of life
		c.expect("01 02 00 00 00 01", "02 01 01")
		c.expect("01 02 00 00 00 01", "02 01 01")
		r.wantRequests(slices.Repeat([]string{rtu("01 03 00 00 00 01")}, 3)...) // the first reply might have been a late one

		time.Sleep(7 * time.Second)
		c.expect("01 04 00 00 00 02", "04 04 00 07 00 02")
		r.a.Plug(false)
		c.expect("01 02 00 00 00 01", "02 01 00")
	})
	withRig(t, meter("", "at: input.0, from: m.age", "at: input.1, from: m.input.0"), func(r *rig) {
		r.slave()
		r.connect().expect("01 04 00 00 00 02", "04 04 00 00 03 E8") // the age of this very reply
	})
}
