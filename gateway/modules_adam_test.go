package gateway

import (
	"slices"
	"strings"
	"testing"
)

// adam4000 is a module at an address in hex, as its frames spell it.
func adam4000(t *testing.T, model, address, options string) specimen {
	return specimen{t, "address: 0x" + address + ", profile: adam-" + model + ", options: { " + options + " }"}
}

func TestADAMInputFrames(t *testing.T) {
	adam4000(t, "4017", "21", "").reads("ai", numbers{7.2111, 7.2567, 7.3125, 7.1, 7.4712, 7.2555, 7.1234, 7.5678},
		"#21\r", ">+7.2111+7.2567+7.3125+7.1000+7.4712+7.2555+7.1234+7.5678\r")
	adam4000(t, "4018", "01", "").reads("ai", append(numbers{4.75, 21.6}, slices.Repeat(numbers{noReading}, 6)...),
		"#01\r", ">+04.750+0021.6+888888+888888+888888+888888+888888+888888\r")

	// No profile sends these, which are for modules with one channel and for identification.
	own := func(address, point string) specimen {
		return specimen{t, "protocol: adam, address: 0x" + address + ", points: { p: { " + point + " } }"}
	}
	const one = `read: { send: "#{AA}", reply: ">{value}" }`
	own("05", one+", field: decimal").with("checksum: true").reads("p", numbers{3.5671}, "#0588\r", ">+3.56719D\r")
	own("D1", one+`, field: decimal, faults: "+9999"`).reads("p", numbers{noReading}, "#D1\r", ">+9999\r")
	own("D1", one+", field: decimal").discards("p", "#D1\r", ">+9999\r")
	own("DE", one+", field: hex4, type: int16").reads("p", numbers{-163}, "#DE\r", ">FF5D\r")
	own("01", `field: "0000", read: { send: "${AA}M", reply: "!{AA}{value}P" }`).reads("p", numbers{4017}, "$01M\r", "!014017P\r")
	own("45", `field: hex2, type: uint16, read: { send: "${AA}2", reply: "!{AA}{TT:2}{value}{FF:2}" }`).reads("p", numbers{6}, "$452\r", "!45050600\r")
}

func TestADAMInputFormats(t *testing.T) {
	const (
		volts    = "[10V, 5V, 1V, 500mV, 150mV, 20mA, 4-20mA, 10V]"
		codes    = `["08", "09", 0A, 0B, 0C, 0D, "07", "03"]`
		small    = "[15mV, 50mV, 100mV, 500mV, 1V, 2.5V, 20mA, 4-20mA]"
		couples  = "[J, K, T, E, R, S, B, T]"
		platinum = "[0..100, 0..200, 0..400, -50..150, -200..200, -80..100]"
		step     = 1.0 / 0x7FFF
	)
	eight := func(field string) string { return strings.Repeat(field, 8) }
	for _, c := range []struct {
		model, format, ranges, fields string
		want                          numbers
	}{
		{"4017", "engineering", volts, "+10.000-5.0000+0.0000+500.00-150.00-00.000+04.000-10.000", numbers{10, -5, 0, 500, -150, 0, 4, -10}},
		{"4017", "engineering", "10V", "+1.5-10.0000+000.25+9.999-0.001+0.0+9999.0-0000.1", numbers{1.5, -10, 0.25, 9.999, -0.001, 0, 9999, -0.1}},
		{"4017", "percent", volts, eight("+100.00"), numbers{10, 5, 1, 500, 150, 20, 20, 10}},
		{"4017", "percent", codes, eight("+100.00"), numbers{10, 5, 1, 500, 150, 20, 20, 500}},
		{"4017", "percent", volts, "+000.00+040.00-100.00-050.00-000.00-100.00+000.00-000.01", numbers{0, 2, -1, -250, 0, -20, 4, -0.001}},
		{"4017", "hex", volts, eight("7FFF"), numbers{10, 5, 1, 500, 150, 20, 20, 10}},
		{"4017", "hex", "5V", "00008000FFFF0001FF5Dff5d80017fff", numbers{0, -5 - 5*step, -5 * step, 5 * step, -815 * step, -815 * step, -5, 5}},
		{"4018", "percent", small, eight("+100.00"), numbers{15, 50, 100, 500, 1, 2.5, 20, 20}},
		{"4018", "hex", small, "80018001800180018001800180010000", numbers{-15, -50, -100, -500, -1, -2.5, -20, 4}},
		{"4018", "engineering", couples, "+760.00+1370.0-100.00+0000.0+0500.0+1750.0+1800.0+400.00", numbers{760, 1370, -100, 0, 500, 1750, 1800, 400}},
		{"4018", "percent", couples, eight("+100.00"), numbers{760, 1370, 400, 1000, 1750, 1750, 1800, 400}},
		{"4018", "percent", couples, "+000.00+000.00-025.00+065.25+028.57+028.57+027.77+000.00", numbers{0, 0, -100, 652.5, 499.975, 499.975, 499.86, 0}},
		{"4018", "hex", couples, "7FFF0000E0007FFF24927FFF7FFF7FFF", numbers{760, noReading, -0x2000 * 400 * step, 1000, 500, 1750, 1800, 400}},
		{"4015", "engineering", platinum, "+000.00+200.00+400.00-050.00-200.00+021.50", numbers{0, 200, 400, -50, -200, 21.5}},
		{"4015", "percent", platinum, strings.Repeat("+000.00", 6), numbers{0, 0, 0, -50, -200, -80}},
		{"4015", "percent", platinum, strings.Repeat("+100.00", 6), numbers{100, 200, 400, 150, 200, 100}},
		{"4015", "percent", `["20", 2A, 2B, 2C, "33", "24"]`, strings.Repeat("+025.00", 6), numbers{0, 10, 7.5, -35, 12.5, -100}},
		{"4015", "hex", platinum, strings.Repeat("7FFF", 6), numbers{100, 200, 400, 150, 200, 100}},
		{"4015", "hex", platinum, "000140002000800080008000", numbers{100 * step, 0x4000 * 200 * step, 0x2000 * 400 * step, -50, -200, -80}},
		{"4015", "hex", platinum, "FFFF00007FFFffff    8000", numbers{noReading, noReading, 400, noReading, noReading, -80}},
	} {
		adam4000(t, c.model, "01", "format: "+c.format+", range: "+c.ranges).reads("ai", c.want, "#01\r", ">"+c.fields+"\r")
	}
	adam4000(t, "4017", "01", "format: hex").lacks("ai", "needs the option range")
}

func TestADAMFaultsKeepTheirChannel(t *testing.T) {
	for model, channels := range map[string]int{"4015": 6, "4017": 8, "4018": 8} {
		for _, marker := range []string{"+9999", "-0000", "+999999", "-999999", "-000000", "+888888", "-888888", "+9999.9", "-9999.9", "       "} {
			want := slices.Concat(numbers{noReading, 1, noReading, noReading}, slices.Repeat(numbers{-2}, channels-5), numbers{noReading})
			reply := ">" + marker + "+01.000" + marker + marker + strings.Repeat("-02.000", channels-5) + marker + "\r"
			adam4000(t, model, "01", "").reads("ai", want, "#01\r", reply)
		}
	}
	adam4000(t, "4018", "01", "format: percent, range: J").reads("ai", numbers{noReading, 380, noReading, noReading, 0, 0, 0, 760},
		"#01\r", ">+9999+050.00-0000       +000.00+000.00+000.00+100.00\r")
	adam4000(t, "4017", "01", "format: hex, range: 10V").reads("ai", numbers{noReading, 10, noReading, noReading, 0, 0, -10, noReading},
		"#01\r", ">    7FFF        000000008001    \r")
}

func TestADAMMisshapenRepliesGiveNoValue(t *testing.T) {
	seven := strings.Repeat("+01.000", 7)
	m := adam4000(t, "4017", "01", "")
	m.discards("ai", "#01\r", ">\r", ">+01.000\r", ">"+seven+"\r", ">"+seven+"+01.000+01.000\r", "!01+01.000"+seven+"\r", ">"+strings.Repeat("7FFF", 8)+"\r")
	for _, field := range []string{"+01000", "+99999", "+777777", "01.000", "+01.", "+.500", "+1.0.00", "+1.0E01", "++1.000", "+0x1.00", "+NaN", "+", "   ", "        "} {
		m.discards("ai", "#01\r", ">"+field+seven+"\r")
	}
	m.discards("ai", "#01\r", ">"+seven+"+01000\r", ">"+seven+"+01.000 \r")
	adam4000(t, "4017", "01", "format: hex, range: 10V").discards("ai", "#01\r",
		">"+strings.Repeat("1000", 7)+"\r", ">"+strings.Repeat("1000", 9)+"\r", ">100"+strings.Repeat("1000", 7)+"\r", ">-100"+strings.Repeat("1000", 7)+"\r")
	m.check("ai", 8, []string{"#01\r", "?01\r"}, func(c *client) { c.expect(readNumbers(0, 8), "83 04") })
}

func TestADAM4021(t *testing.T) {
	adam4000(t, "4021", "33", "range: 0-20mA").writes("ao", numbers{15}, "#3315.000\r", ">\r")
	for _, c := range []struct {
		address, options, field string
		value                   float64
	}{
		{"0A", "range: 0-20mA", "03.000", 3},
		{"0A", "range: 0-20mA", "00.000", 0},
		{"0A", `range: "31"`, "20.000", 20},
		{"0A", `range: "32"`, "10.000", 10},
		{"0A", "range: 4-20mA, format: percent", "+030.00", 8.8},
		{"0A", "range: 4-20mA, format: percent", "+000.00", 4},
		{"0A", "range: 0-10V, format: percent", "+100.00", 10},
		{"1B", "range: 0-20mA, format: hex", "7FF", 20.0 * 0x7FF / 0xFFF}, // the manual's 10 mA
		{"1B", "range: 4-20mA, format: hex", "000", 4},
		{"1B", "range: 0-10V, format: hex", "FFF", 10},
	} {
		m := adam4000(t, "4021", c.address, c.options)
		m.reads("ao", numbers{c.value}, "$"+c.address+"6\r", "!"+c.address+c.field+"\r")
		m.writes("ao", numbers{c.value}, "#"+c.address+c.field+"\r", ">\r")
	}
	for _, format := range []string{"engineering", "percent", "hex"} {
		adam4000(t, "4021", "01", "range: 4-20mA, format: "+format).bounds("ao", 3.999, 20.001, 0)
		adam4000(t, "4021", "01", "range: 0-10V, format: "+format).bounds("ao", -0.001, 10.001)
	}
	m := adam4000(t, "4021", "0A", "range: 0-20mA")
	m.refuses("ao", numbers{5}, "04", "#0A05.000\r", "?0A\r")
	m.discards("ao", "$0A6\r", "!0B03.000\r", "!0A3.000\r", "!112200\r")
}

func TestADAM4024(t *testing.T) {
	m := adam4000(t, "4024", "02", `range: [10V, "32", 0-20mA, 4-20mA]`)
	m.writes("ao.2", numbers{7.456}, "#02C2+07.456\r", ">\r")
	m.writes("ao", numbers{-10, 10, 0, 20}, "#02C0-10.000\r", ">\r", "#02C1+10.000\r", "!02\r", "#02C2+00.000\r", "!02C2+00.000\r", "#02C3+20.000\r", ">\r")
	m.reads("ao", numbers{-10, 0, 7.456, 20}, "$026C0\r", "!02-10.000\r", "$026C1\r", "!02+00.000\r", "$026C2\r", "!0207.456\r", "$026C3\r", "!02+20.000\r")
	m.bounds("ao.0", -10.001, 10.001)
	m.bounds("ao.2", -0.001)
	m.refuses("ao", numbers{1, 1, 1, 1}, "03") // the last is below 4 mA, so none is sent
	for _, field := range []string{"9", "09", "0009"} {
		m.reads("di", numbers{1, 0, 0, 1}, "$02I\r", "!02"+field+"\r")
	}
}

func TestADAMDigitalModules(t *testing.T) {
	m := adam4000(t, "4050", "33", "")
	m.reads("do", numbers{1, 0, 0, 0, 1, 0, 0, 0}, "$336\r", "!112200\r")
	m.reads("di", numbers{0, 1, 0, 0, 0, 1, 0}, "$336\r", "!112200\r")
	m.discards("di", "$336\r", "!1122\r", "!33112200\r", "!112G00\r", "!112201\r")
	adam4000(t, "4055", "33", "").reads("di", numbers{0, 1, 0, 1, 0, 0, 0, 1}, "$336\r", "!118a00\r")
	adam4000(t, "4055", "33", "").reads("do", numbers{1, 0, 0, 0, 1, 0, 0, 0}, "$336\r", "!118a00\r")
	adam4000(t, "4051", "33", "").reads("di", numbers{0, 1, 0, 0, 0, 0, 0, 0, 1, 0, 0, 0, 0, 0, 0, 1}, "$336\r", "!810200\r")
	adam4000(t, "4060", "33", "").reads("do", numbers{1, 0, 1, 0}, "$336\r", "!050000\r")
	adam4000(t, "4068", "33", "").reads("do", numbers{1, 0, 1, 0, 0, 0, 0, 1}, "$336\r", "!850000\r")

	for model, outputs := range map[string]int{"4050": 8, "4055": 8, "4060": 4, "4068": 8} {
		m := adam4000(t, model, "33", "")
		m.writes("do.2", numbers{1, 0}, "#331201\r", ">\r", "#331300\r", ">\r")
		m.writes("do", numbers{0, 1, 0, 1, 0, 0, 0, 0}[:outputs], "#33000A\r", ">\r")
		m.refuses("do.0", numbers{1}, "04", "#331001\r", "?33\r")
	}
}

func TestADAM4080(t *testing.T) {
	m := adam4000(t, "4080", "12", "")
	m.reads("counter", numbers{766, 0}, "#120\r", ">000002FE\r", "#121\r", ">00000000\r")
	m.discards("counter.0", "#120\r", ">00002FE\r", ">0000002FE\r")
	m.writes("counter.1", numbers{0}, "$1261\r", "!12\r")
	m.bounds("counter.1", 1)
	m.fires("clear.1", "$1261\r", "!12\r")
	withRig(t, m.config("at: input.0, from: m.counter.0"), func(r *rig) {
		r.play("#120\r", ">FFFFFFFF\r")
		r.connect().expect("01 04 00 00 00 02", "04 04 FF FF FF FF")
	})
}
