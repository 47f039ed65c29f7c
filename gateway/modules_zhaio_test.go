package gateway

import (
	"testing"
	"time"
)

func zhaio44rm(t *testing.T, input, output string) specimen {
	return specimen{t, "address: 1, profile: zhaio44rm, options: { input: " + input + ", output: " + output + " }"}
}

func TestZHAIORanges(t *testing.T) {
	for name, ends := range map[string][2]float64{"0-5V": {0, 5}, "0-10V": {0, 10}, "0-20mA": {0, 20}, "4-20mA": {4, 20}} {
		low, high := ends[0], ends[1]
		span := high - low
		want := numbers{low, low + span/4096, low + span/2, high - span/4096}
		zhaio44rm(t, name, "0-5V").reads("ai", want, rtu("01 03 03 00 00 04"), rtu("01 03 08 0000 0001 0800 0FFF"))

		m := zhaio44rm(t, "0-5V", name)
		m.reads("ao", want, rtu("01 03 03 04 00 04"), rtu("01 03 08 0000 0001 0800 0FFF"))
		m.writes("ao", numbers{low, low + span/4, low + span/2, high}, rtu("01 10 03 04 00 04 08 0000 0400 0800 0FFF"), rtu("01 10 03 04 00 04"))
		m.writes("ao.3", numbers{high}, rtu("01 06 03 07 0F FF"), rtu("01 06 03 07 0F FF")) // 4095, not 4096
		m.bounds("ao.0", low-0.001, high+0.001)
	}
}

func TestZHAIORegisters(t *testing.T) {
	m := zhaio44rm(t, "0-10V", "0-10V")
	m.reads("ai_float", numbers{0, 10, 5.1, -0.5}, rtu("01 03 03 08 00 08"), rtu("01 03 10 00000000 41200000 40A33333 BF000000"))
	m.reads("model", numbers{0xB5B}, rtu("01 03 00 00 00 01"), rtu("01 03 02 0B 5B"))
	m.reads("firmware", numbers{12}, rtu("01 03 00 01 00 01"), rtu("01 03 02 00 0C"))
	for _, point := range []string{"ai.0", "ai_float.0", "model", "firmware"} {
		m.refuses(point, numbers{1}, "02")
	}

	// The name takes function 16 even for one register.
	m.writes("name.9", numbers{0x4142}, rtu("01 10 00 0B 00 01 02 41 42"), rtu("01 10 00 0B 00 01"))
	m.writes("name", numbers{1, 2, 3, 4, 5, 6, 7, 8, 9, 10},
		rtu("01 10 00 02 00 0A 14 0001 0002 0003 0004 0005 0006 0007 0008 0009 000A"), rtu("01 10 00 02 00 0A"))

	m.writes("address", numbers{254}, rtu("01 06 00 0C 00 FE"), rtu("01 06 00 0C 00 FE"))
	m.bounds("address", 255)
	line := rtu("01 03 00 0D 00 01")
	m.writes("baud_code", numbers{7}, line, rtu("01 03 02 20 03"), rtu("01 06 00 0D 20 07"), rtu("01 06 00 0D 20 07"))
	m.writes("parity", numbers{1}, line, rtu("01 03 02 20 03"), rtu("01 06 00 0D 10 03"), rtu("01 06 00 0D 10 03"))
	m.writes("stop_bits", numbers{2}, line, rtu("01 03 02 00 03"), rtu("01 06 00 0D 80 03"), rtu("01 06 00 0D 80 03"))
	m.bounds("parity", 3)
}

func TestZHAIOGetsFourCharactersOfSilence(t *testing.T) {
	secondRead := func(keys string) (took time.Duration) {
		withRig(t, zhaio44rm(t, "0-5V", "0-5V").with(keys).config("at: input.0, from: m.firmware"), func(r *rig) {
			r.slave()
			c := r.connect()
			c.expect("01 04 00 00 00 01", "04 02 03 E9")
			took = c.expect("01 04 00 00 00 01", "04 02 03 E9")
		})
		return took
	}
	// Half a character more than the standard 3.5 is 521 µs at 9600 baud.
	between(t, "the extra silence", secondRead("max_age: 0")-secondRead("max_age: 0, silence: 0"), 500*time.Microsecond, 600*time.Microsecond)
}
