package gateway

import (
	"bytes"
	"fmt"
	"math"
	"sync"
	"testing"
	"time"

	"github.com/busloom/busloom/internal/testbed"
)

// The requests hold IEEE 754 singles, and the device gets the same number.
func TestWholeFloat32IsWrittenExactly(t *testing.T) {
	for _, c := range []struct{ point, float, want string }{
		{"type: int32", "4E800000", "0002 04 40000000"},           // 2^30
		{"type: int32", "CF000000", "0002 04 80000000"},           // -2^31
		{"type: uint32", "4F7FFFFF", "0002 04 FFFFFF00"},          // 2^32 - 2^8
		{"type: int32, scale: 2", "4E800000", "0002 04 20000000"}, // 2^30
		{"type: int64", "5E800000", "0004 08 4000000000000000"},   // 2^62
		{"type: float64", "4E800000", "0004 08 41D0000000000000"}, // 2^30
		{"type: float64", "40A33333", "0004 08 4014666666666666"}, // 5.1 stays 5.1
	} {
		withRig(t, meter("points: { p: { at: holding.0, "+c.point+" } }", "at: holding.0, from: m.p, type: float32"), func(r *rig) {
			r.play(rtu("01 10 0000"+c.want), rtu("01 10 0000"+c.want[:4]))
			r.connect().expect("01 10 0000 0002 04"+c.float, "10 00 00 00 02")
		})
	}
	withRig(t, meter("points: { p: { at: holding.0, type: int32 } }", "at: holding.0, from: m.p, type: float32"), func(r *rig) {
		r.connect().expect("01 10 0000 0002 04 4F000000", "90 03") // 2^31
		r.wantRequests()
	})
}

func TestSubstituteOfAPackedBitTakesItsOwnPlace(t *testing.T) {
	const point = "retries: 0, points: { p: { at: input.0, count: 3, type: uint16, faults: 0x8000 } }"
	for _, c := range []struct{ keys, registers, want string }{
		{"on_fault: 1", "0000 0000 8000", "00 04"},
		{"on_fault: 1", "0001 8000 0000", "00 03"},
		{"on_fault: 1, order: BADC", "0000 0000 8000", "04 00"},
		{"on_fault: 1, invert: true", "0001 0000 8000", "00 06"},
		{"on_fault: 0", "0001 8000 0001", "00 05"},
		{"on_fault: 0xFFFF", "0000 0000 8000", "FF FF"}, // a marker for the whole register
		{"on_fail: 1, on_fault: 0", "", "00 07"},
		{"on_fail: 0x8000", "", "80 00"},
	} {
		withRig(t, meter(point, "at: input.0, from: m.p, bit: 0, type: bits, "+c.keys), func(r *rig) {
			if c.registers != "" {
				r.play(rtu("01 04 0000 0003"), rtu("01 04 06"+c.registers))
			}
			r.connect().expect("01 04 0000 0001", "04 02 "+c.want)
		})
	}
	withRig(t, meter("retries: 0, max_bits: 1", "at: input.0, from: m.coil.0, count: 2, type: bits, on_fail: 1"), func(r *rig) {
		r.play(rtu("01 01 0000 0001"), rtu("01 01 01 00"), rtu("01 01 0001 0001"), "")
		r.connect().expect("01 04 0000 0001", "04 02 00 02")
	})
}

func TestOnlineReadsADeclaredPointBeforeRawRegisters(t *testing.T) {
	const point, online = "points: { p: { at: holding.8, count: 2, type: uint16 } }", "at: discrete.0, from: m.online"
	for _, c := range []struct {
		keys  string
		rules []string
		want  string
	}{
		{point, []string{"at: input.0, from: m.holding.0, count: 2"}, "0008 0001"},
		{point, []string{"at: input.0, from: m.coil.0", "at: input.2, from: m.p"}, "0008 0002"},
		{point, []string{"at: input.0, from: m.holding.6, count: 2", "at: input.2, from: m.p"}, "0008 0001"}, // neighbours
		{point, []string{"at: input.0, from: m.holding.10", "at: input.2, from: m.p.1"}, "0009 0001"},
		{"", []string{"at: input.0, from: m.holding.6, count: 2"}, "0006 0002"},
	} {
		withRig(t, meter(c.keys, append(c.rules, online)...), func(r *rig) {
			r.slave()
			r.connect().expect("01 02 0000 0001", "02 01 01")
			r.wantRequests(rtu("01 03" + c.want))
		})
	}
}

// textMeter is an ADAM module at address 1 on line A with one point, p.
func textMeter(point string, rules ...string) string {
	return meter("protocol: adam, retries: 0, points: { p: { "+point+" } }", rules...)
}

func TestReplyThatWouldCutANumberDoesNotFit(t *testing.T) {
	const noFit = "84 0B"
	for _, c := range []struct{ keys, template, reply, want string }{
		{"", ">{value:decimal}{...}", ">-1.00000000E+001", noFit},
		{"", ">{value:decimal}{...}", ">+1.0e2", noFit},
		{"", ">{value:decimal}{U:1}{...}", ">-1.0E+001", noFit},
		{"", ">{value:decimal}E{...}", ">-1.0E+001", noFit},
		{"", ">{value:+0.0}{...}", ">+1.0E-1", noFit},
		{"", ">{value:+0.0}{...}", ">+1.09", noFit},
		{"", ">{value:000}{...}", ">1234", noFit},
		{"", ">{value:000}{...}", ">123.9", noFit},
		{"count: 2", ">{value:decimal}{...}", ">+1.0+2.0E+01", noFit},
		{"type: uint16", ">{value:hex2}{...}", ">12A4", noFit},
		{"type: uint16, faults: FF", ">{value:hex4}{...}", ">FF12", noFit},

		{"", ">{value:decimal}{...}", ">+7.0", "04 02 00 07"},
		{"", ">{value:decimal}{...}", ">+7.0+8.0", "04 02 00 07"},
		{"", ">{value:decimal}{...}", ">+7.0EU", "04 02 00 07"},
		{"", ">{value:decimal}E+000", ">+7.0E+000", "04 02 00 07"},
		{"", ">{value:+0.0}{S:2}", ">+7.0E1", "04 02 00 07"},
		{"type: uint16", ">{value:hex2}{...}", ">12 OK", "04 02 00 12"},
		{"type: uint16", ">{value:hex2}{X:1}{...}", ">12A4", "04 02 00 12"},
		{"type: bit", ">{value:hex1}{...}", ">17FFF", "04 02 00 01"}, // bits are no number
	} {
		t.Run(c.template+" "+c.reply, func(t *testing.T) {
			point := `read: { send: "#{AA}", reply: "` + c.template + `" }, ` + c.keys
			withRig(t, textMeter(point, "at: input.0, from: m.p.0, type: int16"), func(r *rig) {
				r.play("#01\r", c.reply+"\r")
				r.connect().expect("01 04 0000 0001", c.want)
			})
		})
	}
}

func TestMarkerOfAMaskedPointIsItsValueOrTheWholeWord(t *testing.T) {
	const fault = "FF FF"
	for _, c := range []struct{ point, word, want string }{
		{"type: uint16, mask: 0x0FFF, faults: 0xFFF", "02 1FFF", fault},
		{"type: uint16, mask: 0x0FFF, faults: 0xFFF", "02 1FFE", "0F FE"},
		{"type: uint16, mask: 0xFFF0, faults: 0xFFF", "02 FFF1", fault},
		{"type: uint32, order: CDAB, mask: 0xFFF000, faults: 0x800", "04 0123 AB80", fault},
		{"type: uint16, mask: 0x0FFF, faults: 0x8000", "02 8000", fault},
		{"type: uint16, mask: 0x0FFF, faults: 0x8000", "02 8001", "00 01"},
		{"type: uint16, mask: 0x0008, faults: 0", "02 0000", fault},
		{"type: uint16, mask: 0x0008, faults: 0", "02 0001", "00 00"}, // one bit has no value to spare
	} {
		t.Run(c.point+" "+c.word, func(t *testing.T) {
			withRig(t, meter("points: { p: { at: input.0, "+c.point+" } }", "at: input.0, from: m.p, type: uint16"), func(r *rig) {
				r.a.Respond(func([]byte) []testbed.Piece { return testbed.Say(rtu("01 04" + c.word)) })
				r.connect().expect("01 04 0000 0001", "04 02 "+c.want)
			})
		})
	}
	const text = `count: 3, type: uint16, mask: 0x0FFF, faults: ["0FFF", "8000"], read: { send: "#{AA}", reply: ">{value:hex4}" }`
	withRig(t, textMeter(text, "at: input.0, from: m.p"), func(r *rig) {
		r.play("#01\r", ">1FFF80008001\r")
		r.connect().expect("01 04 0000 0003", "04 06 FF FF FF FF 00 01")
	})
}

func TestMarkerInAMaskedPointIsReplacedButNotAltered(t *testing.T) {
	config := meter("points: { p: { at: holding.0, type: uint16, mask: 0x0FFF, faults: [0xFFF, 0x8000] } }",
		"at: holding.0, from: m.p", "at: coil.0, from: m.p, bit: 0")
	withRig(t, config, func(r *rig) {
		read := rtu("01 03 0000 0001")
		r.play(read, rtu("01 03 02 1FFF"), read, rtu("01 03 02 8000"), read, rtu("01 03 02 1FFF"), rtu("01 06 0000 1005"), rtu("01 06 0000 1005"))
		c := r.connect()
		c.expect("01 05 0000 0000", "85 04")
		c.expect("01 06 0000 0005", "86 04") // the other bits are part of the marker
		c.expect("01 06 0000 0005", "06 00 00 00 05")
	})
}

// Only a thermocouple marks a reading out of range with FFFF or 0000.
func TestADAM4018MarkersInHexFollowEachChannelsRange(t *testing.T) {
	for _, c := range []struct {
		ranges, fields string
		want           []float64
	}{
		{"J", "FFFF0000ffff    7FFF7FFF7FFF7FFF", []float64{math.NaN(), math.NaN(), math.NaN(), math.NaN(), 760, 760, 760, 760}},
		{"[1V, K, 1V, T, 4-20mA, B, 1V, E]", "00000000FFFFFFFF00000000    7FFF", []float64{0, math.NaN(), -1.0 / 32767, math.NaN(), 4, math.NaN(), math.NaN(), 1000}},
		{"[K, 1V, 1V, 1V, 1V, 1V, 1V, 1V]", "00000000000000000000000000000000", []float64{math.NaN(), 0, 0, 0, 0, 0, 0, 0}},
	} {
		withRig(t, meter("profile: adam-4018, options: { format: hex, range: "+c.ranges+" }", "at: input.0, from: m.ai"), func(r *rig) {
			r.play("#01\r", ">"+c.fields+"\r")
			r.connect().expectFloats("01 04 0000 0010", 1e-6, c.want...)
		})
	}
}

func TestMarkersMayDifferByChannel(t *testing.T) {
	const point = "count: 2, type: uint16, cases: [{ if: { channel: 1 }, faults: 1001 }], "
	withRig(t, meter("points: { p: { "+point+"at: input.0 } }", "at: input.0, from: m.p"), func(r *rig) {
		r.play(rtu("01 04 0000 0002"), rtu("01 04 04 03E9 03E9"))
		r.connect().expect("01 04 0000 0002", "04 04 03 E9 FF FF")
	})
	withRig(t, textMeter(point+`read: { send: "#{AA}{N}", reply: ">{value:hex4}" }`, "at: input.0, from: m.p"), func(r *rig) {
		r.play("#010\r", ">1001\r", "#011\r", ">1001\r")
		r.connect().expect("01 04 0000 0002", "04 04 10 01 FF FF")
	})
}

// Clients write all zeros and all ones in turn, and another reads meanwhile.
func TestValueThatGoesInPiecesIsNeverReadHalfWritten(t *testing.T) {
	const single = "write_function: single, "
	for _, c := range []struct {
		name, keys string
		rules      []string
		ones       string // the registers from holding.0
		from       int    // the first of them that the reader takes
	}{
		{"masked uint32", single + "points: { p: { at: holding.0, type: uint32, mask: 0xFFFFFF } }", []string{"m.p"}, "00FF FFFF", 0},
		{"masked uint64", single + "points: { p: { at: holding.0, type: uint64, order: CDAB, mask: 0xFFFFFFFFFFFF00 } }",
			[]string{"m.p"}, "0000 FFFF FFFF FFFF", 0},
		{"raw rule", single, []string{"m.holding.0, count: 2"}, "FFFF FFFF", 0},
		{"long raw rule", single, []string{"m.holding.0, count: 200"}, "FFFF FFFF FFFF", 0},
		{"raw rule across requests", "max_registers: 3", []string{"m.holding.0, count: 2", "m.holding.2, count: 2"}, "FFFF FFFF FFFF FFFF", 2},
	} {
		t.Run(c.name, func(t *testing.T) {
			var rules []string
			for i, rule := range c.rules {
				rules = append(rules, fmt.Sprintf("at: holding.%d, from: %s", 2*i, rule))
			}
			withRig(t, meter("max_age: 0, "+c.keys, rules...), func(r *rig) {
				r.slave()
				ones := testbed.Bytes(c.ones)
				zeros, count := make([]byte, len(ones)), len(ones)/2
				write := func(c *client, data []byte) {
					c.expect(fmt.Sprintf("01 10 0000 %04X %02X %X", count, len(data), data), fmt.Sprintf("10 00 00 00 %02X", count))
				}
				reader := r.connect()
				write(reader, zeros)
				var writers sync.WaitGroup
				for _, data := range [][]byte{zeros, ones} {
					writer := r.connect()
					writers.Go(func() {
						for range 200 {
							write(writer, data)
						}
					})
				}
				for i := range 50 {
					time.Sleep(time.Duration(i) * time.Millisecond) // to meet the writes at every stage
					got := testbed.Bytes(reader.ask(fmt.Sprintf("01 03 %04X %04X", c.from, count-c.from)))[2:]
					if !bytes.Equal(got, zeros[2*c.from:]) && !bytes.Equal(got, ones[2*c.from:]) {
						t.Errorf("the reader got % X", got)
						break
					}
				}
				writers.Wait()
			})
		})
	}
}

func TestMaskedValueInPiecesIsReadOnce(t *testing.T) {
	// After the first piece the device holds the marker, which must not stop the second.
	const point = "write_function: single, points: { p: { at: holding.0, type: uint32, mask: 0xFFFFFF, faults: 0xAB11FFFF } }"
	withRig(t, meter(point, "at: holding.0, from: m.p"), func(r *rig) {
		high, low := rtu("01 06 0000 AB11"), rtu("01 06 0001 2233")
		r.play(rtu("01 03 0000 0002"), rtu("01 03 04 AB00 FFFF"), high, high, low, low)
		r.connect().expect("01 10 0000 0002 04 0011 2233", "10 00 00 00 02")
	})
}

func TestWriteOfPartOfARawRuleDoesNotHoldBackReads(t *testing.T) {
	withRig(t, meter("write_function: single", "at: holding.0, from: m.holding.0, count: 3"), func(r *rig) {
		r.slave()
		c := r.connect()
		c.expect("01 10 0000 0002 04 0001 0002", "10 00 00 00 02")
		between(t, "the next read", c.expect("01 03 0000 0003", "03 06 00 01 00 02 03 EA"), 0, 100*time.Millisecond)
	})
}

func TestMaskWriteNeverWritesBackASubstitute(t *testing.T) {
	const clearBit0 = "01 16 0000 FFFE 0000"
	for _, c := range []struct{ point, rule, count, registers string }{
		{"type: uint16, faults: 0x8000", "", "0001", "02 8000"},
		{"type: int16, scale: 0.1, faults: 0x8000", "type: int16, on_fault: 7", "0001", "02 8000"},
		{"type: uint16, mask: 0xFF, faults: 0xFF", "on_fault: 7", "0001", "02 12FF"},
		{"type: uint32", "type: uint16", "0002", "04 0001 0000"}, // does not fit
		{"type: uint16, count: 3, faults: 0x8000", "bit: 0, type: bits, on_fault: 1", "0003", "06 0001 0000 8000"},
	} {
		t.Run(c.point, func(t *testing.T) {
			withRig(t, meter("points: { p: { at: holding.0, "+c.point+" } }", "at: holding.0, from: m.p, "+c.rule), func(r *rig) {
				r.play(rtu("01 03 0000"+c.count), rtu("01 03"+c.registers))
				r.connect().expect(clearBit0, "96 04")
			})
		})
	}
	const text = `type: uint16, field: hex4, faults: "8000", read: { send: "#{AA}", reply: ">{value}" }, write: { send: "#{AA}{value}", reply: ">" }`
	withRig(t, textMeter(text, "at: holding.0, from: m.p"), func(r *rig) {
		r.play("#01\r", ">8000\r")
		r.connect().expect(clearBit0, "96 04")
	})
	const apart = "max_registers: 1, points: { p: { at: holding.0, type: uint16, count: 2, faults: 0x8000 } }"
	withRig(t, meter(apart, "at: holding.0, from: m.p, bit: 0, type: bits, on_fault: 1"), func(r *rig) {
		r.a.Respond(testbed.Table(map[string]string{rtu("01 03 0000 0001"): rtu("01 03 02 0001"), rtu("01 03 0001 0001"): rtu("01 03 02 8000")}))
		r.connect().expect(clearBit0, "96 04") // a write would go unanswered
	})
}

// The masks clear bit 0 and set bit 1 of what the client sees.
func TestMaskWriteWorksOnTheClientsValue(t *testing.T) {
	const request, done = "01 16 0000 FFFC 0002", "16 00 00 FF FC 00 02"
	point := func(keys string) string { return "points: { p: { " + keys + " } }" }
	const adam, bits = "protocol: adam, ", "count: 3, type: bit, field: hex1, "
	for _, c := range []struct {
		keys, rule, want string
		wire             []string
	}{
		{point("at: holding.0, type: int16, scale: 0.1"), "from: m.p, type: int16", done, // 5 becomes 6
			[]string{rtu("01 03 0000 0001"), rtu("01 03 02 0032"), rtu("01 06 0000 003C"), rtu("01 06 0000 003C")}},
		{point("at: holding.0, type: uint16"), "from: m.p, order: BADC", done,
			[]string{rtu("01 03 0000 0001"), rtu("01 03 02 0501"), rtu("01 06 0000 0601"), rtu("01 06 0000 0601")}},
		{point("at: holding.0, type: uint16, mask: 0xFF0"), "from: m.p", done,
			[]string{rtu("01 03 0000 0001"), rtu("01 03 02 A05B"), rtu("01 06 0000 A06B"), rtu("01 06 0000 A06B")}},
		{point("at: holding.0, type: uint16, range: [0, 5]"), "from: m.p", "96 03", []string{rtu("01 03 0000 0001"), rtu("01 03 02 0005")}},
		{"", "from: m.coil.0, count: 3, type: bits, invert: true", done,
			[]string{rtu("01 01 0000 0003"), rtu("01 01 01 02"), rtu("01 0F 0000 0003 01 01"), rtu("01 0F 0000 0003")}},
		{"", "from: m.coil.0, type: bits", "96 03", nil}, // there is no bit 1
		{"", "from: m.holding.0, count: 2, bit: 4, type: bits", done, []string{
			rtu("01 03 0000 0002"), rtu("01 03 04 0011 0002"), rtu("01 06 0000 0001"), rtu("01 06 0000 0001"),
			rtu("01 03 0001 0001"), rtu("01 03 02 0002"), rtu("01 06 0001 0012"), rtu("01 06 0001 0012"),
		}},
		{point("at: coil.0, count: 3, trigger: 1"), "from: m.p, type: bits", done, []string{rtu("01 05 0001 FF00"), rtu("01 05 0001 FF00")}},
		{adam + point(`field: "+00.0", read: { send: "#{AA}", reply: ">{value}" }, write: { send: "#{AA}{value}", reply: ">" }`),
			"from: m.p, type: int16, scale: 10", done, []string{"#01\r", ">+00.5\r", "#01+00.6\r", ">\r"}},
		{adam + point(bits+`read: { send: "@{AA}", reply: ">{value}" }, write: { send: "@{AA}{value}", reply: ">" }`),
			"from: m.p, type: bits", done, []string{"@01\r", ">5\r", "@016\r", ">\r"}},
		{adam + point(bits+`read: { send: "@{AA}{N}", reply: ">{value}" }, write: { send: "#{AA}{N}{value}", reply: "!{AA}" }`),
			"from: m.p, type: bits", done, []string{
				"@010\r", ">1\r", "@011\r", ">0\r", "@012\r", ">1\r", "#0100\r", "!01\r", "#0111\r", "!01\r", "#0121\r", "!01\r",
			}},
	} {
		t.Run(c.keys+c.rule, func(t *testing.T) {
			withRig(t, meter(c.keys, "at: holding.0, "+c.rule), func(r *rig) {
				r.play(c.wire...)
				r.connect().expect(request, c.want)
			})
		})
	}
}
