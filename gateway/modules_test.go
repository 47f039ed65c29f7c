package gateway

import (
	"fmt"
	"math"
	"os"
	"strings"
	"testing"

	"github.com/busloom/busloom/internal/config/profile"
	"github.com/busloom/busloom/mapping"
)

// A specimen is one module on line A, given by its device's keys. Each of its
// checks runs a gateway of its own that serves one point as float32s, and takes
// as wire all that the line is to carry: requests, each followed by its reply.
type specimen struct {
	t    *testing.T
	keys string
}

// numbers are a point's values by channel.
type numbers []float64

// noReading is what a client gets for a fault marker.
var noReading = math.NaN()

func (s specimen) config(rules ...string) string {
	return "buses: { a: { port: A } }\ndevices: { m: { bus: a, " + s.keys + " } }\nmap: [{ " + strings.Join(rules, " }, { ") + " }]"
}

func (s specimen) with(keys string) specimen { return specimen{s.t, s.keys + ", " + keys} }

// check maps count channels of "point.N", or all of "point".
func (s specimen) check(point string, count int, wire []string, test func(*client)) {
	s.t.Helper()
	rule := "at: holding.0, type: float32, from: m." + point
	if strings.Contains(point, ".") {
		rule += fmt.Sprint(", count: ", count)
	}
	s.t.Run(point, func(t *testing.T) {
		t.Logf("device: %s\nwire: %q", s.keys, wire)
		withRig(t, s.config(rule), func(r *rig) {
			r.play(wire...)
			test(r.connect())
		})
	})
}

// reads checks a point's values, and that it has no more of them.
func (s specimen) reads(point string, want numbers, wire ...string) {
	s.t.Helper()
	largest := 1.0
	for _, value := range want {
		if math.Abs(value) > largest {
			largest = math.Abs(value)
		}
	}
	s.check(point, len(want), wire, func(c *client) {
		c.expectFloats(readNumbers(0, len(want)), 1e-6*largest, want...)
		c.expect(readNumbers(2*len(want), 1), "83 02")
	})
}

// discards checks that none of the replies gives a value for the point's first channel.
func (s specimen) discards(point, request string, replies ...string) {
	s.t.Helper()
	for _, reply := range replies {
		s.with("retries: 0").check(point, 1, []string{request, reply}, func(c *client) { c.expect(readNumbers(0, 1), "83 0B") })
	}
}

func (s specimen) writes(point string, values numbers, wire ...string) {
	s.t.Helper()
	s.check(point, len(values), wire, func(c *client) { c.expect(writeNumbers(0, values)) })
}

// refuses checks the exception that a write gets.
func (s specimen) refuses(point string, values numbers, exception string, wire ...string) {
	s.t.Helper()
	request, _ := writeNumbers(0, values)
	s.check(point, len(values), wire, func(c *client) { c.expect(request, "90 "+exception) })
}

// bounds checks that each value is out of range, and that nothing is sent for it.
func (s specimen) bounds(point string, outside ...float64) {
	s.t.Helper()
	for _, value := range append(outside, math.NaN()) {
		s.refuses(point, numbers{value}, "03")
	}
}

// fires checks a one-shot command: 1 sends it, 0 does not, it reads as 0, and it
// is not repeated when its acknowledgement is lost.
func (s specimen) fires(point, request, reply string) {
	s.t.Helper()
	s = s.with("retries: 3, retry_writes: true")
	s.check(point, 1, []string{request, reply}, func(c *client) {
		c.expect(writeNumbers(0, numbers{0}))
		c.expect(writeNumbers(0, numbers{1}))
		c.expectFloats(readNumbers(0, 1), 0, 0)
	})
	if reply != "" {
		s.refuses(point, numbers{1}, "0B", request, "")
	}
}

// lacks checks the config error for a point that the module does not have.
func (s specimen) lacks(point, why string) {
	s.t.Helper()
	_, err := ParseConfig("test.yaml", []byte(s.config("at: holding.0, from: m."+point)))
	if err == nil || !strings.Contains(err.Error(), why) {
		s.t.Errorf("mapping %s of {%s} gave %v, want an error with %q", point, s.keys, err, why)
	}
}

func readNumbers(at, count int) string { return fmt.Sprintf("01 03 %04X %04X", at, 2*count) }

func writeNumbers(at int, values numbers) (request, acknowledgement string) {
	acknowledgement = fmt.Sprintf("10 %02X %02X 00 %02X", at>>8, at&0xFF, 2*len(values))
	request = fmt.Sprintf("01 %s %02X", acknowledgement, 4*len(values))
	for _, value := range values {
		request += fmt.Sprintf(" %08X", math.Float32bits(float32(value)))
	}
	return request, acknowledgement
}

func TestOwnProfileExample(t *testing.T) {
	t.Chdir("../examples")
	config, err := os.ReadFile("own-profile.yaml")
	if err != nil {
		t.Fatal(err)
	}
	withRig(t, strings.Replace(string(config), "/dev/ttyUSB0", "A", 1), func(r *rig) {
		r.play(
			"@01\r", ">0903\r",
			"@01A\r", ">\r",
			"@01\r", ">0A03\r", "@01B\r", ">\r",
			"@01F\r", "!\r",
			"@010\r", "?\r",
		)
		c := r.connect()
		c.expect("01 01 00 00 00 04", "01 01 09")
		c.expect("01 02 00 00 00 04", "02 01 03") // from the same reply
		c.expect("01 0F 00 00 00 04 01 0A", "0F 00 00 00 04")
		c.expect("01 05 00 00 FF 00", "05 00 00 FF 00") // the other relays stay as they are
		c.expect("01 0F 00 00 00 04 01 0F", "8F 04")    // ignored: the watchdog has tripped
		c.expect("01 0F 00 00 00 04 01 00", "8F 04")    // refused
	})
}

func TestEveryPointOfEveryProfileWorksOnTheSimulator(t *testing.T) {
	for _, p := range profile.All() {
		t.Run(p.Name, func(t *testing.T) {
			for setup := range p.Setups() {
				var options, rules []string
				for _, s := range setup.Settings {
					options = append(options, fmt.Sprintf("%s: %q", s.Option, s.Choice))
				}
				for i, point := range setup.Points {
					if point.Unavailable == "" {
						rules = append(rules, fmt.Sprintf("at: holding.%d, type: float32, from: m.%s", 100*i, point.Name))
					}
				}
				s := specimen{t, fmt.Sprintf("address: 1, profile: %s, protocol: %s, options: { %s }", p.Name, setup.Protocol, strings.Join(options, ", "))}
				withOptions(t, Options{Simulate: true}, s.config(rules...), func(r *rig) {
					c := r.connect()
					for i, point := range setup.Points {
						if point.Unavailable == "" {
							exercisePoint(c, 100*i, &point.Point)
						}
						if r.t.Failed() {
							r.t.Fatalf("at the point %s of {%s}", point.Name, s.keys)
						}
					}
				})
			}
		})
	}
}

// exercisePoint reads a point, and if it is writable writes it and reads it back.
func exercisePoint(c *client, at int, p *mapping.Point) {
	read := readNumbers(at, len(p.Channels))
	values := make(numbers, len(p.Channels))
	c.expectFloats(read, math.MaxFloat64, values...) // any numbers, but no fault
	if !p.Writable() {
		return
	}
	step := 0.0
	for i, channel := range p.Channels {
		switch {
		case len(p.Choices) > 0:
			values[i] = p.Choices[len(p.Choices)-1]
		case channel.Min != channel.Max:
			values[i] = [2]float64{channel.Max, channel.Min}[i%2]
			step = max(step, (channel.Max-channel.Min)/4000)
		default:
			values[i] = float64(1 - i%2)
		}
	}
	c.expect(writeNumbers(at, values))
	if p.IsTrigger() {
		clear(values)
	}
	c.expectFloats(read, step, values...)
}
