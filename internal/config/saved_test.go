package config

import (
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/simplifiedchinese"
	"golang.org/x/text/encoding/unicode"
)

func mustParse(t *testing.T, source string) *Config {
	t.Helper()
	c, err := Parse("test.yaml", []byte(source))
	if err != nil {
		t.Fatal(err)
	}
	return c
}

// meaning spells out all that a config says.
func meaning(c *Config) string {
	text := fmt.Sprintf("%+v %s\n", c.Server, c.HTTP)
	for _, b := range c.Buses {
		text += fmt.Sprintf("%#v\n", *b)
	}
	for _, d := range c.Devices {
		bare := *d
		bare.Bus, bare.Points = nil, nil
		text += fmt.Sprintf("%#v\n", bare)
	}
	return text + fmt.Sprintf("%+v", slices.Collect(c.Map.Values()))
}

const (
	cleanConfig = `version: 1
buses:
  north:
    port: /dev/ttyUSB0 # COMMENT
    format: 8E1
    timeout: 150ms
    echo: true
    rs485: false
devices:
  oven: { bus: north, address: 14, profile: rsm-5502, protocol: zlg, checksum: true, options: { sensor: pt, format: engineering } }
  own: { bus: north, address: 2, profile: own.yaml, options: { range: 0-10V } }
map:
  - { at: coil.16, from: oven.do }
  - { at: input.0, from: oven.ai, type: float32, order: CDAB, on_fail: hold }
  - { at: input.20, from: own.level }
`
	cleanProfile = `protocols: [rtu] # COMMENT
options:
  range: { choices: [0-5V, 0-10V] }
points:
  level: { at: input.0, type: int16, cases: [{ if: { range: 0-10V }, unit: V, scale: 0.1 }] }
`
)

func TestFilesAsPeopleSaveThem(t *testing.T) {
	in := func(e encoding.Encoding, comment string) func(string) string {
		return func(text string) string {
			saved, err := e.NewEncoder().String(strings.ReplaceAll(text, "COMMENT", comment))
			if err != nil {
				t.Fatal(err)
			}
			return saved
		}
	}
	with := func(pairs ...string) func(string) string { return strings.NewReplacer(pairs...).Replace }
	load := func(t *testing.T, save func(string) string) string {
		dir := t.TempDir()
		for name, text := range map[string]string{"plant.yaml": cleanConfig, "own.yaml": cleanProfile} {
			if err := os.WriteFile(filepath.Join(dir, name), []byte(save(text)), 0o600); err != nil {
				t.Fatal(err)
			}
		}
		t.Chdir(dir)
		c, err := Load("plant.yaml")
		if err != nil {
			t.Fatal(err)
		}
		return meaning(c)
	}
	want := load(t, with())

	for name, save := range map[string]func(string) string{
		"byte-order mark":         in(unicode.UTF8BOM, "温度"),
		"UTF-16LE":                in(unicode.UTF16(unicode.LittleEndian, unicode.UseBOM), "温度"),
		"UTF-16BE":                in(unicode.UTF16(unicode.BigEndian, unicode.UseBOM), "温度"),
		"UTF-16LE without a mark": in(unicode.UTF16(unicode.LittleEndian, unicode.IgnoreBOM), "温度"),
		"UTF-16BE without a mark": in(unicode.UTF16(unicode.BigEndian, unicode.IgnoreBOM), "温度"),
		"GBK comments":            in(simplifiedchinese.GBK, "北线：烘箱温度，聟 baud: 300"), // 聟 is C2 85, a line end in UTF-8
		"Latin-1 comments":        in(charmap.ISO8859_1, "0-100 °C, Müller"),
		"CR LF":                   with("\n", "\r\n"),
		"CR":                      with("\n", "\r"),
		"DOS end mark":            func(text string) string { return text + "\x1a" },
		"document marks":          func(text string) string { return "%YAML 1.2\n---\n" + text + "...\n---\n" },
		"letter case": with("zlg", "ZLG", "8E1", "8e1", "rsm-5502", "RSM-5502", "pt,", "PT,", "CDAB", "cdab", "float32", "Float32",
			"hold", "HOLD", "input.0", "Input.0", "oven.ai", "oven.AI", "0-10V }", "0-10v }", "timeout", "Timeout", "rtu", "RTU", "150ms", "150MS"),
		"space in a duration": with("150ms", "150 ms"),
		"other time unit":     with("150ms", "0.15 s"),
		"leading zeros":       with("address: 14", "address: 014", "coil.16", "00017", "input.20", "input.020"),
		"hex and references":  with("address: 14", "address: 0x0E", "at: input.20", "at: 300021"),
		"yes and on":          with("echo: true", "echo: Yes", "checksum: true", "checksum: on", "false", "OFF"),
		"quoted":              with("14", `"14"`, "true", "'true'", "8E1", `"8E1"`),
		"anchors and merges": with("buses:\n  north:\n", "x-fast: &fast { timeout: 1ms, format: 8E1 }\nbuses:\n  &bus north:\n    <<: [*fast]\n",
			"    format: 8E1\n", "", "bus: north", "bus: *bus"),
	} {
		t.Run(name, func(t *testing.T) {
			if got := load(t, save); got != want {
				t.Errorf("got\n%s\nwant\n%s", got, want)
			}
		})
	}
}

func TestNamesInAnyScript(t *testing.T) {
	c := mustParse(t, `
buses: { 北线: { port: x } }
devices: { Печь №1.5: { bus: 北线, address: 1, points: { 温度: { at: input.0, type: int16, unit: ℃ } } } }
map: [{ at: input.0, from: Печь №1.5.温度 }]`)
	if v := slices.Collect(c.Map.Values())[0]; v.Source != "Печь №1.5.温度" || v.Measure != "℃" {
		t.Errorf("the map has %+v", v)
	}
}
