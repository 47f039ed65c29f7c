package main

import (
	"path/filepath"
	"strings"
	"testing"

	"github.com/simonvetter/modbus"

	"github.com/busloom/busloom/internal/testbed"
)

func TestReadAndWriteStraightToAModule(t *testing.T) {
	t.Parallel()
	slave := &testbed.Slave{Address: 1}
	profile := writeFile(t, filepath.Join(t.TempDir(), "m.yaml"),
		"protocols: rtu\npoints: { set: { at: holding.0, count: 2, type: int16, scale: 0.1, unit: °C, range: [-20, 120] }, n: { at: input.5, type: U16 } }")
	port := testbed.NewPty(t, slave.Respond).Path
	run := func(command string) outcome {
		return busloom(t, append(strings.Fields(command), "--port", port, "--address", "1", "--profile", profile, "--timeout", "30s")...)
	}
	run("write set.1 -5.1").want(t, 0)
	run("read").want(t, 0, "set.0 holding.0 100 °C set.1 holding.1 -5.1 °C n input.5 1005")
	run("write 40011 --type float32 230.1").want(t, 0)
	run("read holding.10 --type float32").want(t, 0, "holding.10 40011 230.1")
	run("write set.0 121").want(t, 1, "which is -20 to 120 °C")
	run("write input.5 1").want(t, 1, "input.5")
	run("write n 1").want(t, 1, "read-only")
	run("read sett").want(t, 1, `did you mean "set"?`)
	run("read set -c x").want(t, 2, "remove one of the two")
	busloom(t, "read", "--port", port, "--profile", "sdm120").want(t, 1, "as in --address 1")
	busloom(t, "read", "--port", port+"x", "--address", "1", "holding.0").want(t, 1, "this computer has")
}

func TestReadGoesOnAndSaysWhoRefused(t *testing.T) {
	t.Parallel()
	line := testbed.NewPty(t, testbed.Table(map[string]string{
		testbed.RTU("01 03 0000 0001"): testbed.RTU("01 03 02 002A"),
		testbed.RTU("01 03 0009 0001"): testbed.RTU("01 83 02"),
	}))
	g := runConfig(t, onAnyPort+`
buses: { a: { port: `+line.Path+`, timeout: 30s } }
devices:
  m: { bus: a, address: 1, points: { a: { at: holding.0, type: int16, range: [0, 99] }, b: { at: holding.9, type: int16 } } }
  dead: { bus: a, address: 2, enabled: false, points: { a: { at: holding.0, type: int16 } } }
map: [{ at: holding.0, from: [dead.a, m.a, m.b] }]`)
	run := func(command string) outcome {
		return busloom(t, append(strings.Fields(command), "-c", g.file, "--server", g.address)...)
	}
	run("read dead.a m.a").want(t, 1, "dead.a at holding.0: exception 0B", "m.a holding.1 42")
	run("read m.b").want(t, 1, "it is in the map, and the device itself refused it")
	run("read holding.3").want(t, 1, "not mapped; busloom check")
	run("write m.a 100").want(t, 1, "which is 0 to 99")
}

func TestWatchReloadsAProfileAndKeepsTheHTTPFlag(t *testing.T) {
	t.Parallel()
	const points = "protocols: rtu\npoints: { a: { at: input.0, type: int16, example: 5 } }"
	profile := writeFile(t, filepath.Join(t.TempDir(), "m.yaml"), points)
	page := freeAddress(t)
	g := runConfig(t, onAnyPort+"buses: { a: { port: x, timeout: 30s } }\ndevices: { m: { bus: a, address: 1, profile: "+profile+" } }\nmap: [{ at: input.0, from: m.* }]",
		"--simulate", "--watch", "--http", page)
	g.awaitLog(page)
	writeFile(t, profile, "points: [")
	g.awaitLog("config not reloaded")
	writeFile(t, profile, strings.Replace(points, "example: 5", "example: 6", 1))
	g.awaitLog("config reloaded")
	wantRegisters(t, g.client(1), modbus.INPUT_REGISTER, 0, 6)
	busloom(t, "run", "--port", "x", "--listen", "127.0.0.1:0", "--http", page).want(t, 1, page) // it is still taken
}
