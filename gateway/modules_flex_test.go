package gateway

import (
	"slices"
	"strings"
	"testing"
)

func flex3015(t *testing.T, protocol, input string) specimen {
	return specimen{t, "address: 1, profile: flex-3015, protocol: " + protocol + ", options: { input: " + input + " }"}
}

func TestFLEXManualFrames(t *testing.T) {
	sevenFaults := func(first float64) numbers { return append(numbers{first}, slices.Repeat(numbers{noReading}, 7)...) }
	m := flex3015(t, "rtu", "ntc")
	m.reads("ai", sevenFaults(199.9), "01 04 00 00 00 08 F1 CC", "01 04 10 07 CF 80 00 80 00 80 00 80 00 80 00 80 00 80 00 43 3C")
	m.reads("do", numbers{1, 0, 0, 0, 0, 0, 0, 0}, "01 01 00 00 00 08 3D CC", "01 01 01 01 90 48")
	ascii := flex3015(t, "ascii", "ntc")
	ascii.reads("ai", sevenFaults(199.9), ":010400000008F3\r\n", ":01041007CF800080008000800080008000800095\r\n")

	// As the manual prints them, these two replies are a register short.
	m.discards("ai", "01 04 00 00 00 08 F1 CC", "01 04 10 07 CF 80 00 80 00 80 00 80 00 80 00 80 00 43 3C")
	ascii.discards("ai", ":010400000008F3\r\n", ":01041007CF80008000800080008000800095\r\n")

	adam := flex3015(t, "adam", "ntc").with("checksum: true")
	adam.reads("ai", sevenFaults(199.7), "#0184\r", ">+0199.7-3276.8-3276.8-3276.8-3276.8-3276.8-3276.8-3276.864\r")
	adam.discards("ai", "#0184\r", ">+0199.7-3276.8-3276.8-3276.8-3276.8-3276.8-3276.8-3276.865\r")
	adam.with(`points: { one: { count: 8, field: "+0000.0", read: { send: "#{AA}{N}", reply: ">{value}" } } }`).
		reads("one.0", numbers{265.9}, "#010B4\r", ">+0265.99D\r")
}

func TestFLEXInputs(t *testing.T) {
	const each = "[0-1V, 0-5V, 0-10V, 0-10mA, 0-20mA, 4-20mA, ohm, ntc]"
	for _, c := range []struct {
		input, registers, fields string
		want                     numbers
	}{
		{"ntc", "0000 04E2 FE70 00FB FF05 FFFF 8000 8001", "+0000.0+0125.0-0040.0+0025.1-0025.1-0000.1-3276.8-3276.7", numbers{0, 125, -40, 25.1, -25.1, -0.1, noReading, -3276.7}},
		{each, "0000 0000 0000 0000 0000 0320 0000 0000", "+0000.0+0000.0+0000.0+0000.0+0000.0+0080.0+0000.0+0000.0", numbers{0, 0, 0, 0, 0, 4, 0, 0}},
		{each, "0FA0 0FA0 0FA0 0FA0 0FA0 0FA0 7D00 0FA0", "+0400.0+0400.0+0400.0+0400.0+0400.0+0400.0+3200.0+0400.0", numbers{1, 5, 10, 10, 20, 20, 32000, 400}},
		{each, "FFFC 07D0 03E8 0001 05DC 0960 2710 FE9B", "-0000.4+0200.0+0100.0+0000.1+0150.0+0240.0+1000.0-0035.7", numbers{-0.001, 2.5, 2.5, 0.0025, 7.5, 12, 10000, -35.7}},
		{each, strings.Repeat("8000", 8), strings.Repeat("-3276.8", 8), slices.Repeat(numbers{noReading}, 8)},
	} {
		flex3015(t, "rtu", c.input).reads("ai", c.want, "01 04 00 00 00 08 F1 CC", rtu("01 04 10"+c.registers))
		flex3015(t, "adam", c.input).reads("ai", c.want, "#01\r", ">"+c.fields+"\r")
	}
}

func TestFLEXInADAMHasOnlyWellFormedReadings(t *testing.T) {
	m := flex3015(t, "adam", "ntc")
	seven := strings.Repeat("+0020.0", 7)
	m.discards("ai", "#01\r",
		">+0265.9\r", ">"+seven+"\r", ">"+seven+"+0020.0+0020.0\r", ">"+seven+"+020.0\r", ">"+seven+"+0020.\r",
		">+02.000"+seven+"\r", ">-3276.80"+seven+"\r", ">       "+seven+"\r")
	m.lacks("do", "set it to rtu or ascii")
	m.lacks("setpoint", "set it to rtu or ascii")
}

func TestFLEXSettings(t *testing.T) {
	m := flex3015(t, "rtu", "ntc")
	for _, c := range []struct {
		point, at, word string
		value           float64
	}{
		{"calibration.0", "0040", "0003", 0.3},
		{"calibration.7", "0047", "FFFD", -0.3},
		{"filter.7", "0087", "0010", 16},
		{"safe_time", "00D0", "00FF", 255},
		{"alarm_high.7", "0107", "04E2", 125},
		{"alarm_high_hysteresis.7", "0117", "0005", 0.5},
		{"alarm_low.7", "0127", "FE70", -40},
		{"alarm_low_hysteresis.7", "0137", "000A", 1},
		{"setpoint.7", "0147", "00FA", 25},
		{"setpoint_hysteresis.7", "0157", "0014", 2},
		{"address", "0200", "00FF", 255},
		{"baud_code", "0201", "0007", 7},
		{"parity", "0203", "0002", 2},
		{"reply_delay", "0206", "000A", 100},
		{"send_interval", "0207", "000A", 10},
	} {
		m.reads(c.point, numbers{c.value}, rtu("01 03"+c.at+"0001"), rtu("01 03 02"+c.word))
		m.writes(c.point, numbers{c.value}, rtu("01 06"+c.at+c.word), rtu("01 06"+c.at+c.word))
	}

	// These share a register, whose other bits stay as they are.
	for _, c := range []struct {
		point, at, before, after string
		value                    float64
	}{
		{"relay_mode.7", "00E7", "00C1", "00C6", 6},
		{"safe_value.0", "00E0", "0082", "00C2", 1},
		{"power_on_value.0", "00E0", "00C2", "0042", 0},
		{"relay_channel.7", "00F7", "0100", "0107", 7},
		{"protocol_code", "0202", "0041", "0042", 2},
		{"adam_checksum", "0202", "0002", "0042", 1},
		{"send_unasked", "0202", "00C2", "0042", 0},
	} {
		m.reads(c.point, numbers{c.value}, rtu("01 03"+c.at+"0001"), rtu("01 03 02"+c.after))
		m.writes(c.point, numbers{c.value}, rtu("01 03"+c.at+"0001"), rtu("01 03 02"+c.before), rtu("01 06"+c.at+c.after), rtu("01 06"+c.at+c.after))
	}

	m.writes("do.7", numbers{1}, rtu("01 05 00 07 FF 00"), rtu("01 05 00 07 FF 00"))
	m.reads("sensor_type.7", numbers{16}, rtu("01 03 00 67 00 01"), rtu("01 03 02 00 10"))
	m.refuses("sensor_type.0", numbers{3}, "02")
	m.bounds("filter.0", 0, 17)
	m.bounds("relay_mode.0", 7)
	m.bounds("address", 0, 256)
	m.bounds("setpoint.0", 3276.8)
}
