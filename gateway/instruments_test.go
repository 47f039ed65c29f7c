package gateway

import (
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/busloom/busloom/internal/testbed"
)

// instrument returns a specimen with a profile of protocol text, which has to be short.
func instrument(t *testing.T, address, profile string) specimen {
	t.Helper()
	profile = "protocols: [text]" + profile + "\n"
	if n := strings.Count(profile, "\n"); n > 15 {
		t.Errorf("the profile has %d lines", n)
	}
	file := filepath.Join(t.TempDir(), "instrument.yaml")
	if err := os.WriteFile(file, []byte(profile), 0o600); err != nil {
		t.Fatal(err)
	}
	s := specimen{t, fmt.Sprintf("profile: %q", file)}
	if address != "" {
		return s.with("address: " + address)
	}
	return s
}

// raw lets a script have a frame that does not end in CR or LF.
func raw(frame string) string { return testbed.Hex([]byte(frame)) }

// isRefused checks that each reply gives exception 04, and is not asked for again.
func (s specimen) isRefused(point, request string, replies ...string) {
	s.t.Helper()
	for _, reply := range replies {
		s.check(point, 1, []string{request, reply}, func(c *client) { c.expect(readNumbers(0, 1), "83 04") })
	}
}

func TestD1000(t *testing.T) {
	own := instrument(t, "1", `
check: sum-hex
refusals: ["?{A} {*}\r"]
points:
  short: { read: { send: "${A}RD\r", reply: "*{value:number}\r" } }
  ai: { read: { send: "#{A}RD{check}\r", reply: "*{A}RD{value:+00000.00}{check}\r" } }`)
	own.reads("short", numbers{72.1}, "$1RD\r", "*+00072.10\r")
	own.reads("short", numbers{72.1}, "$1RD\r", "\n*+00072.10\r\n") // with its option for line feeds
	builtin := specimen{t, "address: 1, profile: d1000"}
	for _, s := range []specimen{own, builtin} {
		s.reads("ai", numbers{72.1}, "#1RDEA\r", "*1RD+00072.10A4\r")
		s.isRefused("ai", "#1RDEA\r", "?1 BAD CHECKSUM\r")
		s.discards("ai", "#1RDEA\r", "*1RD+00072.11A4\r", "*2RD+00072.10A5\r", "*1RD+00072.10\r", "?2 BAD CHECKSUM\r")
	}
	builtin.with("options: { form: short }").reads("ai", numbers{-72.1}, "$1RD\r", "*-00072.10\r")
	builtin.with("options: { form: short }").reads("ai", numbers{noReading}, "$1RD\r", "*+99999.99\r")
}

func TestMTSICS(t *testing.T) {
	own := instrument(t, "", `
refusals: ["ES\r\n", "S I\r\n"]
points:
  weight:
    read: { send: "SI\r\n", reply: "S {S:1} {value:number} g\r\n", faults: ["S +\r\n", "S -\r\n"] }
  stable:
    read: { send: "SI\r\n", reply: "S {value:D|S} {number} g\r\n" }`)
	builtin := specimen{t, "profile: mt-sics"}
	for _, s := range []specimen{own, builtin} {
		s.reads("weight", numbers{100}, "SI\r\n", "S S     100.00 g\r\n")
		s.reads("weight", numbers{-0.35}, "SI\r\n", "S D      -0.35 g\r\n")
		s.reads("weight", numbers{noReading}, "SI\r\n", "S +\r\n")
		s.reads("weight", numbers{noReading}, "SI\r\n", "S -\r\n")
		s.isRefused("weight", "SI\r\n", "S I\r\n", "ES\r\n")
		s.discards("weight", "SI\r\n", "S S     100.00 kg\r\n", "s s     100.00 g\r\n", "S S     100.00 g\r", "S S     1 0.00 g\r\n")

		withRig(t, s.with("max_age: 0").config("at: holding.0, from: m.weight", "at: holding.2, from: m.stable, type: float32"), func(r *rig) {
			r.play("SI\r\n", "S S     100.00 g\r\n", "SI\r\n", "S D     129.07 g\r\n", "SI\r\n", "S +\r\n")
			c := r.connect()
			c.expectFloats(readNumbers(0, 2), 0, 100, 1)
			c.expectFloats(readNumbers(0, 2), 1e-4, 129.07, 0)
			c.expectFloats(readNumbers(0, 2), 0, noReading, noReading)
		})
	}
	builtin.with("options: { unit: kg }").reads("weight", numbers{2.5}, "SI\r\n", "S S      2.500 kg\r\n")
	builtin.fires("zero", "Z\r\n", "Z A\r\n")
	builtin.fires("tare", "T\r\n", "T S     100.00 g\r\n")
	builtin.refuses("tare", numbers{1}, "04", "T\r\n", "T I\r\n")
}

func TestVaisalaWXT(t *testing.T) {
	s := instrument(t, "0", `
points:
  speed:
    read: { send: "{A}R1\r\n", reply: "{A}R1,{*}Sm={value:number}M{*}\r\n", faults: "{A}R1,{*}Sm={number}#{*}\r\n" }`)
	s.reads("speed", numbers{0.4}, "0R1\r\n", "0R1,Dn=177D,Dm=207D,Dx=244D,Sn=0.3M,Sm=0.4M,Sx=0.6M\r\n")
	s.reads("speed", numbers{noReading}, "0R1\r\n", "0R1,Dn=177D,Dm=207D,Dx=244D,Sn=0.0#,Sm=0.0#,Sx=0.0#\r\n")
	s.discards("speed", "0R1\r\n", "0R1,Dn=177D,Dm=207D,Dx=244D,Sn=0.3K,Sm=0.4K,Sx=0.6K\r\n", "0R1,Dn=177D\r\n0R2,Sm=0.4M\r\n")
}

func TestAlicat(t *testing.T) {
	s := instrument(t, "A", `
points:
  flow: { read: { send: "{A}\r", reply: "{A} {number} {number} {number} {value:number} {*}\r" } }
  all: { count: 5, separator: " ", read: { send: "{A}\r", reply: "{A} {value:number} {*}\r" } }`)
	s.reads("flow", numbers{15.44}, "A\r", "A +13.60 +24.38 +16.67 +15.44 +15.44 Air\r")
	s.reads("all", numbers{13.6, 24.38, 16.67, 15.44, 15.44}, "A\r", "A +13.60 +24.38 +16.67 +15.44 +15.44 Air MOV\r")
	s.discards("flow", "A\r", "B +13.60 +24.38 +16.67 +15.44 +15.44 Air\r", "A +13.60 +24.38 +16.67 Air\r", "A - 24.38 16.67 15.44 15.45 Air\r")
	s.discards("all.0", "A\r", "A +13.60 +24.38 +16.67 +15.44 Air\r")
}

const pfeiffer = `
check: sum-dec
refusals: ["{A}10{P:3}06NO_DEF{check}\r", "{A}10{P:3}06_RANGE{check}\r"]
points:
  speed: { read: { send: "{A}0030902=?{check}\r", reply: "{A}1030906{value:000000}{check}\r" } }
  pump:
    read: { send: "{A}0001002=?{check}\r", reply: "{A}1001006{value:000000|111111}{check}\r" }
    write: { send: "{A}1001006{value:000000|111111}{check}\r", reply: "{A}1001006{V:6}{check}\r" }`

func TestPfeifferTC400(t *testing.T) {
	s := instrument(t, "123", pfeiffer)
	s.reads("speed", numbers{633}, "1230030902=?112\r", "1231030906000633037\r")
	s.isRefused("speed", "1230030902=?112\r", "1231030906NO_DEF196\r")
	s.discards("speed", "1230030902=?112\r", "1231030906000634037\r")
	s = instrument(t, "042", pfeiffer)
	s.writes("pump", numbers{1}, "0421001006111111020\r", "0421001006111111020\r") // a copy acknowledges
	s.refuses("pump", numbers{1}, "04", "0421001006111111020\r", "0421001006_RANGE186\r")
	s.refuses("pump", numbers{1}, "0B", "0421001006111111020\r", "")
}

func TestMKS974B(t *testing.T) {
	s := instrument(t, "253", `
refusals: ["@{A}NAK{number};FF"]
points:
  pressure: { read: { send: "@{A}PR4?;FF", reply: "@{A}ACK{value:number};FF" } }
  setpoint:
    read: { send: "@{A}SP1?;FF", reply: "@{A}ACK{value:number};FF" }
    write: { send: "@{A}SP1!{value:number};FF", reply: "@{A}ACK{number};FF" }`)
	s.check("pressure", 1, []string{raw("@253PR4?;FF"), raw("@253ACK1.234E-3;FF")}, func(c *client) {
		c.expectFloats(readNumbers(0, 1), 1e-9, 0.001234)
	})
	s.isRefused("pressure", raw("@253PR4?;FF"), raw("@253NAK160;FF"))
	s.discards("pressure", raw("@253PR4?;FF"), raw("@253ACK1.234E-;FF"), raw("@253ACK1.234E-3;F"), raw("@254ACK1.234E-3;FF"))
	s.writes("setpoint", numbers{0.05}, raw("@253SP1!0.05;FF"), raw("@253ACK5.00E-2;FF"))
}

func TestEurothermBisynch(t *testing.T) {
	s := instrument(t, "0011", `
check: xor-byte
refusals: ["\x15"]
points:
  pv: { read: { send: "\x04{A}PV\x05", reply: "\x02{(}PV{value:number}\x03{check}" } }
  sl:
    read: { send: "\x04{A}SL\x05", reply: "\x02{(}SL{value:number}\x03{check}" }
    write: { send: "\x04{A}\x02{(}SL{value:number}\x03{check}", reply: "\x06" }`)
	s.reads("pv", numbers{16.4}, raw("\x040011PV\x05"), raw("\x02PV16.4\x03\x18"))
	s.reads("pv", numbers{14}, raw("\x040011PV\x05"), raw("\x02PV14\x03\x00")) // a check that looks like padding
	s.discards("pv", raw("\x040011PV\x05"), raw("\x02PV16.5\x03\x18"), raw("\x02PV16.4\x03"))
	s.writes("sl", numbers{22}, raw("\x040011\x02SL22\x03\x1c"), "06")
	s.refuses("sl", numbers{22}, "04", raw("\x040011\x02SL22\x03\x1c"), "15")
}

func TestOmronHostLink(t *testing.T) {
	s := instrument(t, "00", `
check: xor-hex
refusals: ["@{A}RD{E:2}{check}*\r", "@{A}WD{E:2}{check}*\r"]
points:
  dm0:
    type: uint16
    read: { send: "@{A}RD00000001{check}*\r", reply: "@{A}RD00{value:hex4}{check}*\r" }
    write: { send: "@{A}WD0000{value:hex4}{check}*\r", reply: "@{A}WD00{check}*\r" }`)
	s.reads("dm0", numbers{0x1234}, "@00RD0000000157*\r", "@00RD00123452*\r")
	s.isRefused("dm0", "@00RD0000000157*\r", "@00RD1552*\r")
	s.writes("dm0", numbers{0x1234}, "@00WD0000123457*\r", "@00WD0053*\r") // the refusal fits too, but says less
	s.refuses("dm0", numbers{0x1234}, "04", "@00WD0000123457*\r", "@00WD0152*\r")
}

func TestSCPI(t *testing.T) {
	const ask = ":DISPlay:TRACe:Y1:SCALe:RLEVel?\n"
	s := instrument(t, "", `
points:
  level:
    faults: ["9.9E37"]
    scale: 0.1
    read: { send: ":DISPlay:TRACe:Y1:SCALe:RLEVel?\n", reply: "{value:number}\n" }
    write: { send: ":DISPlay:TRACe:Y1:SCALe:RLEVel {value:number}\n", reply: none }`)
	s.reads("level", numbers{-1}, ask, "-1.00000000E+001\n")
	s.reads("level", numbers{noReading}, ask, "9.9E37\n")
	s.reads("level", numbers{noReading}, ask, "+9.90000000E+37\n")
	s.discards("level", ask, "", "ERROR -113\n", "-113,\"Undefined header\"\n", raw("\x002.5\n"), raw("-1.00000000E+00"), "1.2.3\n", "1E999\n")
	s.writes("level", numbers{0.03}, ":DISPlay:TRACe:Y1:SCALe:RLEVel 0.3\n", "")
	s.refuses("level", numbers{1}, "04", ":DISPlay:TRACe:Y1:SCALe:RLEVel 10\n", "ERROR\n")
}

func TestMegatec(t *testing.T) {
	const status = "(208.4 140.0 208.4 034 59.9 2.05 35.0 00110000\r"
	own := instrument(t, "", `
points:
  output_voltage: { read: { send: "Q1\r", reply: "({number} {number} {value:number} {*}\r" } }
  flags: { count: 8, read: { send: "Q1\r", reply: "({number} {number} {number} {number} {number} {number} {number} {value:bin8}\r" } }`)
	own.reads("output_voltage", numbers{208.4}, "Q1\r", status)
	own.reads("flags", numbers{0, 0, 0, 0, 1, 1, 0, 0}, "Q1\r", status)
	own.discards("output_voltage", "Q1\r", "Q1\r")

	builtin := specimen{t, "profile: megatec"}
	for point, want := range map[string]float64{"fault_voltage": 140, "load": 34, "battery_voltage": 2.05, "temperature": 35, "bypass": 1, "failed": 1, "mains_failed": 0} {
		builtin.reads(point, numbers{want}, "Q1\r", status)
	}
	builtin.reads("temperature", numbers{noReading}, "Q1\r", "(208.4 140.0 208.4 034 59.9 2.05 --.- 00110000\r")
	builtin.isRefused("load", "Q1\r", "Q1\r")
}

func TestOtherShapesOfText(t *testing.T) {
	s := instrument(t, "", `
points:
  sdi12: { count: 3, read: { send: "0D0!", reply: "0{value:number}\r\n" } }
  lines: { read: { send: "T\r", reply: "OK\r\n{value:number}\r\n> " } }
  braces: { read: { send: "{{T}}\r", reply: "{{\"t\":{value:number}}}\n" } }
  unended: { read: { send: "P", reply: "={value:000.0}" } }
  degrees: { read: { send: "C\r", reply: "{value:number} \xB0C\r" } }
  repeats: { read: { send: "V", reply: "V={value:number}\r" } }
  channel: { read: { send: "CH1\r", reply: "CH{value:number}\r" } }
  ieee: { type: float32, read: { send: "F\r", reply: "!{value:hex8}\r" } }
  mode: { read: { send: "M\r", reply: "{value:ON|ONCE|OFF}\r" } }`)
	s.reads("sdi12", numbers{3.14, -2.7, 1}, raw("0D0!"), "0+3.14-2.7+1\r\n")
	s.reads("lines", numbers{21.5}, "T\r", raw("OK\r\n21.5\r\n> "))
	s.reads("braces", numbers{-4}, "{T}\r", "{\"t\":-4}\n")
	s.reads("unended", numbers{12.5}, raw("P"), raw("=012.5"))
	s.discards("unended", raw("P"), raw("=012.55"))
	s.reads("degrees", numbers{-12.5}, "C\r", "-   12.5 \xB0C\r")
	s.reads("repeats", numbers{5}, raw("V"), "V=5\r") // it starts like an echo
	s.discards("channel", "CH1\r", "CH1\r")
	s.reads("ieee", numbers{-2.5}, "F\r", "!C0200000\r")
	s.reads("mode", numbers{1}, "M\r", "ONCE\r")
}

func TestICPDAS(t *testing.T) {
	for _, name := range []string{"i-7017", "i-7018"} {
		specimen{t, "address: 4, profile: " + name}.reads("ai", numbers{5.123, 4.153, 7.234, -2.356, 10, -5.133, 2.345, noReading},
			"#04\r", ">+05.123+04.153+07.234-02.356+10.000-05.133+02.345+9999.9\r")
	}
	out := specimen{t, "address: 1, profile: i-7024, options: { range: 33 }"}
	out.writes("ao.2", numbers{-5}, "#012-05.000\r", ">\r")
	out.refuses("ao.2", numbers{5}, "04", "#012+05.000\r", "!\r")
	out.bounds("ao.0", 10.1)

	s := specimen{t, "address: 1, profile: i-7060"}
	s.reads("do", numbers{1, 0, 0, 1}, "@01\r", ">0903\r")
	s.reads("watchdog_tripped", numbers{1}, "~010\r", "!0104\r")
	s.reads("watchdog_time", numbers{10}, "~012\r", "!0164\r")
	s.writes("watchdog_time", numbers{10}, "~013164\r", "!01\r")
	s.fires("watchdog_reset", "~011\r", "!01\r")
	s.fires("watchdog", "~**\r", "")
}

func TestEastron(t *testing.T) {
	specimen{t, "address: 1, profile: sdm120"}.reads("voltage", numbers{230.2}, "01 04 00 00 00 02 71 CB", "01 04 04 43 66 33 34 1B 38")
	specimen{t, "address: 1, profile: sdm630"}.reads("current", numbers{1, 2, 0.5},
		rtu("01 04 0006 0006"), rtu("01 04 0C 3F800000 40000000 3F000000"))
}

func TestSimulatorPlaysAnyInstrument(t *testing.T) {
	s := instrument(t, "0", `
check: xor-hex
points:
  speed: { example: 0.4, read: { send: "{A}R1\r\n", reply: "{A}R1,{*}Sm={value:number}M{*}*{check}\r\n" } }
  angle: { example: 207, read: { send: "{A}R1\r\n", reply: "{A}R1,{*}Dm={value:number}D{*}*{check}\r\n" } }
  mode:
    read: { send: "{A}M?\r\n", reply: "{value:OFF|LOW|HIGH}\r\n" }
    write: { send: "{A}M={value:OFF|LOW|HIGH}{check}\r\n", reply: "OK\r\n" }`)
	withOptions(t, Options{Simulate: true}, s.config("at: holding.0, from: m.speed", "at: holding.2, from: m.angle", "at: holding.4, from: m.mode, type: float32"), func(r *rig) {
		c := r.connect()
		c.expect(writeNumbers(4, numbers{2}))
		c.expectFloats(readNumbers(0, 3), 1e-6, 0.4, 207, 2)
	})
}
