package gateway

import (
	"testing"

	"github.com/busloom/busloom/internal/testbed"
)

func rsm5502(t *testing.T, protocol, sensor, format string) specimen {
	return specimen{t, "address: 1, profile: rsm-5502, protocol: " + protocol + ", options: { sensor: " + sensor + ", format: " + format + " }"}
}

func TestRSMFormats(t *testing.T) {
	const pt, cu = 850.0 / 0x7FFF, 150.0 / 0x7FFF // °C a step
	for _, c := range []struct {
		sensor, format, registers, fields string
		want                              numbers
	}{
		{"pt", "engineering", "0000 2134 F830 FFFF 00D9", "+0000.0+0850.0-0200.0-0000.1+0021.7", numbers{0, 850, -200, -0.1, 21.7}},
		{"cu", "engineering", "0000 05DC FE0C FFFF 00D9", "-0000.0+0150.0-0050.0-0000.1+0021.7", numbers{0, 150, -50, -0.1, 21.7}},
		{"pt", "percent", "0000 2710 D8F0 FFFF 1388", "+000.00+100.00-100.00-000.01+050.00", numbers{0, 850, -850, -0.085, 425}},
		{"[cu, cu, cu, pt, cu]", "percent", "0000 2710 D8F0 F830 1388", "+000.00+100.00-100.00-020.00+050.00", numbers{0, 150, -150, -170, 75}},
		{"pt", "adc", "8000 FFFF 0000 7FFF C000", "8000FFFF00007FFFC000", numbers{0, 850, -0x8000 * pt, -pt, 0x4000 * pt}},
		{"cu", "adc", "8000 FFFF 0001 7FFF C000", "8000ffff00017fffc000", numbers{0, 150, -150, -cu, 0x4000 * cu}},
		{"pt", "signed", "0000 7FFF 8001 FFFF 4000", "", numbers{0, 850, -850, -pt, 0x4000 * pt}},
		{"cu", "signed", "0000 7FFF 8000 FFFF 4000", "", numbers{0, 150, -0x8000 * cu, -cu, 0x4000 * cu}},
	} {
		rsm5502(t, "rtu", c.sensor, c.format).reads("ai", c.want, rtu("01 04 00 40 00 05"), rtu("01 04 0A"+c.registers))
		rsm5502(t, "ascii", c.sensor, c.format).reads("ai", c.want, ":010400400005B6\r\n", testbed.ASCII("01 04 0A"+c.registers))
		if zlg := rsm5502(t, "zlg", c.sensor, c.format); c.fields == "" {
			zlg.lacks("ai", `"signed" is not a choice here`)
		} else {
			zlg.reads("ai", c.want, "#01\r", ">"+c.fields+"\r")
			zlg.reads("sync", c.want, "$014\r", "!011"+c.fields+"\r")
		}
	}
}

func TestRSMOutputsInModbus(t *testing.T) {
	m := rsm5502(t, "rtu", "pt", "engineering")
	m.reads("do", numbers{0, 1}, rtu("01 01 02 00 00 02"), rtu("01 01 01 02"))
	m.writes("do.1", numbers{1}, rtu("01 05 02 01 FF 00"), rtu("01 05 02 01 FF 00"))
	m.writes("do", numbers{1, 0}, rtu("01 0F 02 00 00 02 01 01"), rtu("01 0F 02 00 00 02"))
	m.lacks("safe_time", "in its text protocol only")
}

// The frames are the examples of the manual's tables 5.10 and 5.13.
func TestRSMCommandTable(t *testing.T) {
	m := rsm5502(t, "zlg", "pt", "engineering")
	m.reads("type_code", numbers{0xFF}, "$012\r", "!01FF0341\r")
	m.reads("baud_code", numbers{3}, "$012\r", "!01FF0341\r")
	m.reads("flags", numbers{0x41}, "$012\r", "!01FF0341\r")
	m.reads("firmware", numbers{0x100}, "$01F\r", "!010100\r")
	m.reads("model", numbers{5502}, "$01M\r", "!015502\r")
	m.reads("ai", numbers{21.7, 0, 0, 0, 408.3}, "#01\r", ">+0021.7+0000.0+0000.0+0000.0+0408.3\r")
	m.reads("sync", numbers{21.7, 0, 0, 0, 408.3}, "$014\r", "!010+0021.7+0000.0+0000.0+0000.0+0408.3\r")
	m.reads("sync_fresh", numbers{0}, "$014\r", "!010+0021.7+0000.0+0000.0+0000.0+0408.3\r")
	m.reads("sync_fresh", numbers{1}, "$014\r", "!011+0021.7+0000.0+0000.0+0000.0+0408.3\r")
	m.reads("enable", numbers{1, 1, 1, 1, 1}, "$016\r", "!011F\r")
	m.writes("enable", numbers{1, 1, 1, 1, 1}, "$0151F\r", "!01\r")
	m.writes("enable.1", numbers{0}, "$016\r", "!011F\r", "$0151D\r", "!01\r")
	m.reads("range_code.0", numbers{4}, "$018C0\r", "!01C0R04\r")
	m.refuses("range_code.0", numbers{4}, "02")
	m.reads("alarm", numbers{0, 0, 0, 0, 0}, "$01B\r", "!0100\r")
	m.reads("alarm", numbers{0, 1, 0, 0, 1}, "$01B\r", "!0112\r")
	m.reads("do", numbers{0, 1}, "@01DI\r", "!0100200\r")
	m.reads("alarm_mode", numbers{0}, "@01DI\r", "!0100200\r")
	m.reads("alarm_mode", numbers{3}, "@01DI\r", "!0130200\r")
	m.writes("do", numbers{1, 1}, "@01DI\r", "!0100200\r", "@01DO03\r", "!01\r")
	m.reads("safe_time", numbers{0}, "@01RDO\r", "!00000003\r")
	m.reads("safe_value", numbers{1, 1}, "@01RDO\r", "!00000003\r")
	m.writes("safe_value", numbers{1, 1}, "@01RDO\r", "!00000000\r", "@01SDO00000003\r", "!01\r")
	m.reads("alarm_high.0", numbers{0xF000}, "@010RH\r", "!01F000\r")
	m.reads("alarm_low.0", numbers{0xF000}, "@010RL\r", "!01F000\r")
	m.writes("alarm_high.0", numbers{0xF000}, "@010HIF000\r", "!01\r")
	m.writes("alarm_low.0", numbers{0xF000}, "@010LOF000\r", "!01\r")
	m.writes("alarm_low.3", numbers{0, 0xFFFF}, "@013LO0000\r", "!01\r", "@014LOFFFF\r", "!01\r")
	m.bounds("alarm_high.0", -1, 0x10000)
	m.with("checksum: true").reads("model", numbers{5502}, "$01MD2\r", "!0155024E\r")

	// The profile sends none of these three.
	own := m.with(`points: {
  one: { count: 5, field: "+0000.0", read: { send: "#{AA}{N}", reply: ">{value}" } },
  set_range: { count: 5, type: uint16, field: hex2, read: { send: "${AA}8C{N}", reply: "!{AA}C{N}R{value}" }, write: { send: "${AA}7C{N}R{value}", reply: "!{AA}" } },
  move: { trigger: 1, write: { send: "%{AA}02000340", reply: "!02" } } }`)
	own.reads("one.0", numbers{21.4}, "#010\r", ">+0021.4\r")
	own.writes("set_range.0", numbers{4}, "$017C0R04\r", "!01\r")
	own.fires("move", "%0102000340\r", "!02\r")
}

func TestRSMOneShotCommands(t *testing.T) {
	m := rsm5502(t, "zlg", "pt", "engineering")
	m.fires("calibrate", "$01S0\r", "!01\r")
	m.fires("restore_calibration", "$01S1\r", "!01\r")
	m.fires("restore_system", "&01ZYMBRLS\r", "!01\r")
	m.fires("restore_function", "&01ZYMBRLF\r", "!01\r")
	m.fires("sample", "#**\r", "")
	m.fires("reset", "&01ZYMBRE\r", "")
	m.refuses("restore_system", numbers{1}, "04", "&01ZYMBRLS\r", "?01\r")
	m.refuses("reset", numbers{1}, "04", "&01ZYMBRE\r", "?01\r")
	m.bounds("reset", 2)

	// An ordinary write is retried with the keys that leave a command alone.
	m.with("retries: 3, retry_writes: true").writes("alarm_high.0", numbers{1}, "@010HI0001\r", "", "@010HI0001\r", "!01\r")
}

func TestRSMOutputsAreLeftToAnEnabledAlarm(t *testing.T) {
	m := rsm5502(t, "zlg", "pt", "engineering")
	for _, s := range []string{"1", "2", "3"} {
		m.refuses("do", numbers{1, 1}, "04", "@01DI\r", "!01"+s+"0200\r")
		m.refuses("do.0", numbers{1}, "04", "@01DI\r", "!01"+s+"0200\r")
	}
	for _, s := range []string{"0", "4", "N"} { // any other character means no alarm
		m.writes("do.0", numbers{1}, "@01DI\r", "!01"+s+"0200\r", "@01DO03\r", "!01\r")
	}
	m.refuses("do.1", numbers{0}, "04", "@01DI\r", "!0100300\r", "@01DO01\r", "?01\r")

	withRig(t, m.config("at: coil.0, from: m.do, invert: true"), func(r *rig) {
		r.play("@01DI\r", "!0100300\r", "@01DO02\r", "!01\r")
		r.connect().expect("01 05 00 00 FF 00", "05 00 00 FF 00") // a relay pulls in at a low level
	})
}

func TestRSMSafeTimeAndValueKeepEachOther(t *testing.T) {
	m := rsm5502(t, "zlg", "pt", "engineering")
	m.reads("safe_time", numbers{6553.5}, "@01RDO\r", "!FFFF0000\r")
	m.writes("safe_time", numbers{2.5}, "@01RDO\r", "!00000003\r", "@01SDO00190003\r", "!01\r")
	m.writes("safe_time", numbers{6553.5}, "@01RDO\r", "!00190002\r", "@01SDOFFFF0002\r", "!01\r")
	m.writes("safe_value.0", numbers{0}, "@01RDO\r", "!012C0003\r", "@01SDO012C0002\r", "!01\r")
	m.bounds("safe_time", -0.1, 6553.6)
}

func TestRSMMisshapenRepliesGiveNoValue(t *testing.T) {
	m := rsm5502(t, "zlg", "pt", "engineering")
	m.discards("ai", "#01\r",
		">\r",
		">+0021.7+0000.0+0000.0+0408.3\r",
		">+0021.7+0000.0+0000.0+0000.0+0408.3+0000.0\r",
		">+021.7+0000.0+0000.0+0000.0+0408.3\r",
		">+00217+0000.0+0000.0+0000.0+0408.3\r",
		">0021.7+0000.0+0000.0+0000.0+0408.3\r",
		">+0021.7+00O0.0+0000.0+0000.0+0408.3\r",
		">+002.55+000.00+000.00+000.00+048.04\r", // the module is set to percent
		">83448000800080008000\r",                // or to hex
	)
	rsm5502(t, "zlg", "pt", "percent").discards("ai", "#01\r", ">+0021.7+0000.0+0000.0+0000.0+0408.3\r")
	rsm5502(t, "zlg", "pt", "adc").discards("ai", "#01\r",
		">8344800080008000\r", ">8344800080008000800\r", ">834480008000800080008000\r", ">8344800G800080008000\r", ">8344+800800080008000\r")
	m.discards("do", "@01DI\r", "!0200200\r", "!010020\r", "!01002000\r")
	m.discards("range_code.0", "$018C0\r", "!01C1R04\r")
}
