package config

import (
	"fmt"
	"os"
	"slices"
	"strings"
	"testing"

	"github.com/busloom/busloom/internal/config/profile"
)

const withSeries = `buses: { a: { port: x } }
devices:
  io: { bus: a, addresses: [7, 1-2], points: { ai: { at: input.10H, count: 2, type: S16, doc: Level }, sp: { at: holding.0, type: REAL }, go: { at: coil.0, trigger: 1 } } }
`

func TestSeriesListsAndStar(t *testing.T) {
	for rule, want := range map[string]string{
		"from: io.sp":                      "0 io1.sp w, 2 io2.sp w, 4 io7.sp w",
		"from: io.ai.1, stride: 10":        "0 io1.ai.1 Level, 10 io2.ai.1 Level, 20 io7.ai.1 Level",
		"from: [io.sp, io.age], stride: 5": "0 io1.sp w, 2 io1.age, 5 io2.sp w, 7 io2.age, 10 io7.sp w, 12 io7.age",
		"from: [io7.sp, io1.age], doc: X":  "0 io7.sp X w, 2 io1.age X",
		"from: io2.*":                      "0 io2.ai.0 Level, 1 io2.ai.1 Level, 2 io2.sp",
		"from: io2.*, type: double":        "0 io2.ai.0 Level, 4 io2.ai.1 Level, 8 io2.sp",
	} {
		var got []string
		for v := range mustParse(t, withSeries+"map: [{ at: holding.0, "+rule+" }]").Map.Values() {
			got = append(got, strings.Join(strings.Fields(fmt.Sprintln(v.At.Index, v.Source, v.Doc, map[bool]string{true: "w"}[v.Writable])), " "))
		}
		if strings.Join(got, ", ") != want {
			t.Errorf("%s: got %q, want %s", rule, got, want)
		}
	}
}

func TestProfileGivesTypeAndOrderOnce(t *testing.T) {
	t.Chdir(t.TempDir())
	const source = "protocols: rtu\ntype: float\norder: CDAB\npoints: { a: { at: input.0 }, b: { at: input.2, type: U32, order: ABCD }, c: { at: coil.0 } }"
	if err := os.WriteFile("p.yaml", []byte(source), 0o600); err != nil {
		t.Fatal(err)
	}
	var got string
	for _, p := range mustParse(t, "buses: { a: { port: x } }\ndevices: { m: { bus: a, address: 1, profile: p.yaml, points: { d: { at: input.4, type: int32 } } } }").Devices[0].Points {
		got += fmt.Sprint(p.Type, " ", p.Order, ";")
	}
	if want := "float32 CDAB;uint32 ABCD;bit ;int32 ;"; got != want {
		t.Errorf("got %s, want %s", got, want)
	}
}

func TestLikelySlipsAreWarnedOfOnce(t *testing.T) {
	for _, c := range []struct{ bus, rule, want string }{
		{"port: 127.0.0.1:4001", "from: io.sp", "write tcp://127.0.0.1:4001"},
		{"port: tcp://plc:502", "from: io.sp", "write modbus-tcp://plc:502"},
		{"port: x, baud: 96000", "from: io.sp", "96000 is not a usual baud rate"},
		{"port: x", "from: io1.holding.40001", "write io1.holding.0,"},
		{"port: x", "from: io.ai, type: uint16", "(and 2 more like it"},
	} {
		got := mustParse(t, strings.Replace(withSeries, "port: x", c.bus, 1)+"map: [{ at: holding.0, "+c.rule+" }]").Warnings
		if len(got) != 1 || !strings.Contains(got[0], c.want) {
			t.Errorf("got %q, want %s", got, c.want)
		}
	}
}

// A rule with * packs a profile's points in their order, so new ones go at the end.
func TestBuiltInProfilesKeepTheirOrder(t *testing.T) {
	recorded := map[string][]string{}
	for line := range strings.Lines(read(t, "testdata/point-order.txt")) {
		recorded[strings.Fields(line)[0]] = strings.Fields(line)[1:]
	}
	for _, p := range profile.All() {
		for setup := range p.Setups() {
			var names []string
			for _, point := range setup.Points {
				names = append(names, point.Name)
			}
			if !slices.Equal(names, recorded[p.Name]) {
				t.Errorf("%s has the points %v; put a new one last, in the profile and in testdata/point-order.txt", p.Name, names)
			}
			break
		}
	}
}
