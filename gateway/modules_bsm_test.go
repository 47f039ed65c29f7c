package gateway

import (
	"fmt"
	"slices"
	"testing"
)

func bsmModel(t *testing.T, options string) specimen {
	return specimen{t, "address: 1, profile: bsm, options: { model: " + options + " }"}
}

func TestBSMManualFrames(t *testing.T) {
	on, off := slices.Repeat(numbers{1}, 8), make(numbers, 8)
	m := bsmModel(t, "0808RB")
	m.reads("di", numbers{1, 0, 0, 1, 0, 0, 0, 1}, "01 02 00 00 00 08 79 CC", "01 02 01 89 60 2E")
	m.reads("do", numbers{0, 0, 0, 1, 1, 1, 0, 1}, "01 01 00 00 00 08 3D CC", "01 01 01 B8 51 FA")
	m.writes("do.0", numbers{1}, "01 05 00 00 FF 00 8C 3A", "01 05 00 00 FF 00 8C 3A")
	m.writes("do.5", numbers{1}, "01 05 00 05 FF 00 9C 3B", "01 05 00 05 FF 00 9C 3B")
	m.writes("do", off, "01 0F 00 00 00 08 01 00 FE 95", "01 0F 00 00 00 08 54 0D")
	m.writes("do", on, "01 0F 00 00 00 08 01 FF BE D5", "01 0F 00 00 00 08 54 0D")

	m = bsmModel(t, "1616RB")
	m.reads("di", numbers{0, 0, 1, 0, 1, 0, 1, 0, 0, 1, 0, 0, 1, 1, 0, 0}, "01 02 00 00 00 10 79 C6", "01 02 02 54 32 06 AD")
	m.writes("do", slices.Concat(on, off), "01 0F 00 00 00 10 02 FF 00 A3 D0", "01 0F 00 00 00 10 54 07")

	m = bsmModel(t, "1104RB-8AD-2DA, input: 0-10V")
	m.reads("ai.0", numbers{7.515, 0, 0, 0}, "01 04 00 00 00 04 F1 C9", "01 04 08 0B BE 00 00 00 00 00 00 3B B5")
	m.writes("ao.0", numbers{7.5}, "01 06 01 F4 0B B8 CE 86", "01 06 01 F4 0B B8 CE 86")
}

func TestBSMChannelsByModel(t *testing.T) {
	for model, counts := range map[string][5]int{
		"1600RB": {16, 0, 0, 0, 8}, "0404RB": {4, 4, 0, 0, 4}, "0410RB": {4, 10, 0, 0, 4}, "0808RB": {8, 8, 0, 0, 8},
		"0816RB": {8, 16, 0, 0, 8}, "1616RB": {16, 16, 0, 0, 8}, "0404E": {4, 4, 0, 0, 4}, "1216E": {12, 16, 0, 0, 8},
		"0404RB-2AD-2DA, input: 0-10V": {4, 4, 2, 2, 4}, "1104RB-8AD-2DA, input: 0-10V": {11, 4, 8, 2, 8},
	} {
		for i, point := range []string{"di", "do", "ai", "ao", "counter"} {
			why := fmt.Sprintf("its channels are 0-%d", counts[i]-1)
			if counts[i] == 0 {
				why = "this model has no"
			}
			bsmModel(t, model).lacks(point+".99", why)
		}
	}
}

func TestBSMAnalogChannels(t *testing.T) {
	m := bsmModel(t, "1104RB-8AD-2DA, input: [0-10V, 0-10V, 0-20mA, 0-20mA, 4-20mA, 4-20mA, 4-20mA, 0-10V]")
	m.reads("ai", numbers{0, 10, 0, 20, 0, 4, 20, 0.0025}, rtu("01 04 00 00 00 08"), rtu("01 04 10 0000 0FA0 0000 0FA0 0000 0320 0FA0 0001"))
	m.writes("ao", numbers{0, 10}, rtu("01 06 01 F4 00 00"), rtu("01 06 01 F4 00 00"), rtu("01 06 01 F5 0F A0"), rtu("01 06 01 F5 0F A0"))
	m.bounds("ao.1", -0.01, 10.01)

	m = bsmModel(t, "0404RB-2AD-2DA, input: 0-10V") // its second output is a current
	m.reads("ao", numbers{10, 20}, rtu("01 03 01 F4 00 02"), rtu("01 03 04 0F A0 0F A0"))
	m.writes("ao.1", numbers{15}, rtu("01 06 01 F5 0B B8"), rtu("01 06 01 F5 0B B8"))
	m.bounds("ao.1", 20.01)
	m.refuses("ao", numbers{15, 15}, "03")
}

func TestBSMCountersAreLowWordFirst(t *testing.T) {
	withRig(t, bsmModel(t, "0808RB").config("at: holding.0, from: m.counter.6, count: 2"), func(r *rig) {
		r.play(
			rtu("01 03 01 9C 00 04"), rtu("01 03 08 5678 1234 FFFF FFFF"),
			rtu("01 06 01 9E 00 02"), rtu("01 06 01 9E 00 02"), rtu("01 06 01 9F 00 01"), rtu("01 06 01 9F 00 01"),
		)
		c := r.connect()
		c.expect("01 03 00 00 00 04", "03 08 12 34 56 78 FF FF FF FF")
		c.expect("01 10 00 02 00 02 04 00 01 00 02", "10 00 02 00 02")
	})
}

func TestBSMSettings(t *testing.T) {
	m := bsmModel(t, "0404RB")
	for _, c := range []struct {
		point, at, word string
		value           float64
	}{
		{"address", "0000", "00FF", 255},
		{"port_status", "0001", "0002", 2},
		{"baud", "0002", "0060", 96},
		{"parity", "0003", "0002", 2},
		{"reply_delay", "0004", "03E8", 1000},
		{"mode", "0005", "0064", 100},
		{"mode_parameter", "0006", "FFFF", 65535},
		{"safe_time", "0008", "0019", 2.5},
	} {
		m.reads(c.point, numbers{c.value}, rtu("01 03"+c.at+"0001"), rtu("01 03 02"+c.word))
		m.writes(c.point, numbers{c.value}, rtu("01 06"+c.at+c.word), rtu("01 06"+c.at+c.word))
	}
	m.bounds("baud", 98)
	m.reads("serial_number", numbers{1, 2, 3, 4, 5, 6}, rtu("01 03 00 0A 00 06"), rtu("01 03 0C 0001 0002 0003 0004 0005 0006"))
	m.refuses("serial_number.0", numbers{1}, "02")
	m.fires("save", rtu("01 06 00 09 00 6F"), rtu("01 06 00 09 00 6F"))
	m.fires("restart", rtu("01 06 00 09 00 7B"), rtu("01 06 00 09 00 7B"))
}
