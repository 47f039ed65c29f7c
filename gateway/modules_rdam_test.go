package gateway

import (
	"testing"

	"github.com/busloom/busloom/internal/testbed"
)

func r4008(t *testing.T, protocol, ranges, format string) specimen {
	return specimen{t, "address: 1, profile: r-4008, protocol: " + protocol + ", options: { range: " + ranges + ", format: " + format + " }"}
}

func TestR4008Formats(t *testing.T) {
	const step = 2.5 / 0x7FFF
	for _, c := range []struct {
		format, registers string
		want              numbers
	}{
		{"sign-bit", "0000 8000 FFFF 7FFF 8001 0001 C0BB 40BB", numbers{0, 0, 2.5, -2.5, step, -step, 1.264306, -1.264306}}, // the last is the manual's
		{"adc", "8000 FFFF 0001 0000 8001 7FFF C000 4000", numbers{0, 2.5, -2.5, -2.5 - step, step, -step, 0x4000 * step, -0x4000 * step}},
		{"signed", "0000 7FFF 8001 8000 0001 FFFF 4000 C000", numbers{0, 2.5, -2.5, -2.5 - step, step, -step, 0x4000 * step, -0x4000 * step}},
		{"percent", "0000 2710 D8F0 0001 FFFF 1388 EC78 03E8", numbers{0, 2.5, -2.5, 0.00025, -0.00025, 1.25, -1.25, 0.25}},
	} {
		r4008(t, "rtu", "2.5V", c.format).reads("ai", c.want, rtu("01 04 00 40 00 08"), rtu("01 04 10"+c.registers))
		r4008(t, "ascii", "2.5V", c.format).reads("ai", c.want, ":010400400008B3\r\n", testbed.ASCII("01 04 10"+c.registers))
	}
}

func TestR4008RangesByChannel(t *testing.T) {
	m := r4008(t, "rtu", "[10V, 5V, 2.5V, 1V, 500mV, 150mV, 20mA, ±20mA]", "signed")
	m.reads("ai", numbers{10, 5, 2.5, 1, 500, 150, 20, -20}, rtu("01 04 00 40 00 08"), rtu("01 04 10 7FFF 7FFF 7FFF 7FFF 7FFF 7FFF 7FFF 8001"))
	m.reads("ai.5", numbers{-150}, rtu("01 04 00 45 00 01"), rtu("01 04 02 80 01"))
	m.lacks("do", `has no point "do"`)
}
