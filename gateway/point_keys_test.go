package gateway

import (
	"fmt"
	"math"
	"testing"
)

func withPoints(t *testing.T, points string) specimen {
	return specimen{t, "address: 1, points: { " + points + " }"}
}

func TestCodedTypes(t *testing.T) {
	for _, c := range []struct {
		keys      string
		registers string
		value     float64
	}{
		{"type: bcd16", "1234", 1234},
		{"type: bcd16", "12A4", noReading},
		{"type: bcd16, faults: [9999]", "9999", noReading},
		{"type: bcd32, order: CDAB, scale: 0.01", "5678 0034", 3456.78},
		{"type: float16", "3C00", 1},
		{"type: float16", "C100", -2.5},
		{"type: float16", "7BFF", 65504},
		{"type: float16", "0001", 0x1p-24},
		{"type: float16", "7C00", noReading},
		{"type: mod10k32", "04D2 162E", 12345678},
		{"type: mod10k32", "0001 2710", noReading},
		{"type: uint64, faults: [0xFFFFFFFFFFFFFFFF]", "FFFF FFFF FFFF FFFF", noReading},
		{"type: int64, faults: [0x8000000000000000]", "8000 0000 0000 0000", noReading},
		{"codes: [0x55, 0xAA]", "0055", 0},
		{"codes: [0x55, 0xAA]", "00AA", 1},
		{"codes: [0x55, 0xAA]", "0001", noReading},
	} {
		s, count := withPoints(t, "p: { at: holding.8, "+c.keys+" }"), (len(c.registers)+1)/5
		s.reads("p", numbers{c.value}, rtu(fmt.Sprintf("01 03 0008 %04X", count)), rtu(fmt.Sprintf("01 03 %02X %s", 2*count, c.registers)))
		switch {
		case math.IsNaN(c.value):
		case count == 1:
			s.writes("p", numbers{c.value}, rtu("01 06 0008"+c.registers), rtu("01 06 0008"+c.registers))
		default:
			s.writes("p", numbers{c.value}, rtu("01 10 0008 0002 04"+c.registers), rtu("01 10 0008 0002"))
		}
	}
	withPoints(t, "p: { at: holding.8, type: bcd16 }").bounds("p", -1, 10000)
	withPoints(t, "p: { at: holding.8, type: float16 }").bounds("p", 65520)
	withPoints(t, "p: { at: holding.8, codes: [0, 0xFF00] }").bounds("p", 2)
}

func TestSignedMask(t *testing.T) {
	s, read := withPoints(t, "p: { at: holding.8, type: int16, mask: 0x0FF0, faults: [-128] }"), rtu("01 03 0008 0001")
	s.reads("p", numbers{-2}, read, rtu("01 03 02 5FE5"))
	s.reads("p", numbers{127}, read, rtu("01 03 02 F7FF"))
	s.reads("p", numbers{noReading}, read, rtu("01 03 02 0801"))
	s.writes("p", numbers{-3}, read, rtu("01 03 02 A00A"), rtu("01 06 0008 AFDA"), rtu("01 06 0008 AFDA"))
	s.bounds("p", 128, -129)
}

func TestExponentComesInTheSameReply(t *testing.T) {
	s := withPoints(t, "p: { at: holding.8, type: int16, exponent: sf }, sf: { at: holding.11, type: int16 }")
	read := rtu("01 03 0008 0004")
	s.reads("p", numbers{230.1}, read, rtu("01 03 08 08FD 0000 0000 FFFF"))
	s.reads("p", numbers{-1200}, read, rtu("01 03 08 FFF4 0000 0000 0002"))
	s.reads("p", numbers{noReading}, read, rtu("01 03 08 08FD 0000 0000 8000"))
	s.writes("p", numbers{12.34}, read, rtu("01 03 08 0000 0000 0000 FFFE"), rtu("01 06 0008 04D2"), rtu("01 06 0008 04D2"))
	s.refuses("p", numbers{400}, "03", read, rtu("01 03 08 0000 0000 0000 FFFE"))
	s.refuses("p", numbers{1}, "04", read, rtu("01 03 08 0000 0000 0000 8000"))
	s.with("max_registers: 3").lacks("p", "must come in one reply")
}

func TestRegistersOfFourBytes(t *testing.T) {
	s := withPoints(t, "p: { at: holding.7001, count: 2, type: float32, register_bytes: 4 }")
	s.reads("p", numbers{1, -2.5}, rtu("01 03 1B59 0002"), rtu("01 03 08 3F800000 C0200000"))
	s.discards("p.1", rtu("01 03 1B5A 0001"), rtu("01 03 02 3F80"))
	s.writes("p", numbers{1, -2.5}, rtu("01 10 1B59 0002 08 3F800000 C0200000"), rtu("01 10 1B59 0002"))
	s.writes("p.1", numbers{1}, rtu("01 10 1B5A 0001 04 3F800000"), rtu("01 10 1B5A 0001"))
	s.with("write_function: single").writes("p.1", numbers{1}, rtu("01 06 1B5A 3F800000"), rtu("01 06 1B5A 3F800000"))
}

func TestWriteAtAndTriggerZero(t *testing.T) {
	s := withPoints(t, "p: { at: input.8, count: 2, type: int16, write_at: holding.0x100 }, reset: { at: holding.1, type: uint16, trigger: 0 }")
	s.reads("p", numbers{1, 2}, rtu("01 04 0008 0002"), rtu("01 04 04 0001 0002"))
	s.writes("p.1", numbers{-1}, rtu("01 06 0101 FFFF"), rtu("01 06 0101 FFFF"))
	s.fires("reset", rtu("01 06 0001 0000"), rtu("01 06 0001 0000"))
}

func TestSimulatorKeepsWhatIsWrittenWithEveryPointKey(t *testing.T) {
	for _, keys := range []string{
		"type: bcd16", "type: bcd32", "type: float16", "type: mod10k32", "type: int16, mask: 0xF0", "codes: [7, 9]",
		"type: int16, exponent: sf", "type: float32, register_bytes: 4", "type: int32, register_bytes: 4, write_at: holding.50",
	} {
		s := withPoints(t, "p: { at: holding.8, count: 2, "+keys+" }, sf: { at: holding.20, type: int16, example: -1 }")
		withOptions(t, Options{Simulate: true}, s.config("at: holding.0, from: m.p, type: float32"), func(r *rig) {
			c := r.connect()
			c.expectFloats(readNumbers(0, 2), 0, 0, 0)
			c.expect(writeNumbers(0, numbers{0, 1}))
			if c.expectFloats(readNumbers(0, 2), 0, 0, 1); r.t.Failed() {
				r.t.Log(keys)
			}
		})
	}
}
