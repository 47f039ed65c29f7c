package main

import (
	"os"
	"path/filepath"
	"strings"
	"syscall"
	"testing"

	"github.com/busloom/busloom/internal/testbed"
)

func TestExitStatus(t *testing.T) {
	t.Parallel()
	bad := writeFile(t, filepath.Join(t.TempDir(), "bad.yaml"), "buses: { a: { prot: x } }")
	for command, want := range map[string]struct {
		status int
		text   string
	}{
		"version":               {0, "busloom "},
		"profiles":              {0, "rsm-5502 rtu, ascii, zlg"},
		"profiles R-4008":       {0, "range 10V, 5V, 2.5V"},
		"profiles bsm --source": {0, "protocols: [rtu]"},
		"profiles r4008":        {1, `did you mean "r-4008"?`},
		`profiles d1000 --try *+00072.10\r --option form=short`: {0, "ai 72.1"},
		`profiles d1000 --try *1RD+72.1\r`:                      {1, "stops fitting at character 5"},
		"profiles d1000 --try x --option from=short":            {1, `did you mean "form"?`},
		"scan --port x --protocol text":                         {2, "ask yours with busloom send"},
		"check -c absent.yaml":                                  {1, "no such file"},
		"check -c " + bad:                                       {1, `bad.yaml:1: buses.a: unknown key "prot"; did you mean "port"?`},
		"run -c " + bad:                                         {1, "unknown key"},
		"service install -c x":                                  {1, "systemctl enable --now busloom"},
		"service start":                                         {2, "unknown command"},
		"help nope":                                             {2, "unknown command"},
		"help import":                                           {0, "never guessed"},
		"completion nope":                                       {2, "unknown command"},
		"ports":                                                 {0, ""},
		"run -c x --http 8502":                                  {2, "--http: "},
		"run --port x --watch":                                  {2, "needs a config"},
		"import absent.csv":                                     {1, "no such file"},
		"import x --table hold":                                 {2, "the tables are"},
		"frobnicate":                                            {2, "unknown command"},
		"check":                                                 {2, "config"},
		"check -c x --format xml":                               {2, "the choices are table, csv, json"},
		"run":                                                   {2, "give a config"},
		"run -c x --baud 300":                                   {2, "set it in the file"},
		"run --port x --format 9Z9":                             {2, "as in 8N1"},
		"run --port x --protocol zlg":                           {2, "the choices are rtu, ascii"},
		"scan --port x --addresses 1-999":                       {2, "up to 255"},
		"send --port x 01 03 00":                                {2, "check its length"},
		"send --port x":                                         {2, "quote it"},
		"write coil.0":                                          {2, "POINT|ADDRESS VALUE"},
		"check plant.yaml":                                      {2, "did you mean -c plant.yaml?"},
		"read holding.70000":                                    {2, "from 0 to 65535"},
		"scan":                                                  {2, "--port: the port is empty"},
		"run --port x --listen 5020":                            {2, `--listen: "5020" is not an address`},
		"run --port x --format 7E1":                             {2, "--protocol: rtu needs 8 data bits"},
	} {
		busloom(t, strings.Fields(command)...).want(t, want.status, want.text)
	}
}

func TestReadAndWriteByNameAndAddress(t *testing.T) {
	t.Parallel()
	slave := &testbed.Slave{Address: 1}
	g := runConfig(t, onAnyPort+`
buses: { a: { port: `+testbed.NewPty(t, slave.Respond).Path+`, timeout: 30s } }
devices: { m: { bus: a, address: 1, points: { set: { at: holding.0, count: 2, type: int16, scale: 0.1, unit: °C, range: [-20, 120] }, do: { at: coil.0, count: 4 } } } }
map:
  - { at: input.0, from: m.set }
  - { at: holding.0, from: m.set, type: int16, scale: 10 }
  - { at: holding.2, from: m.do, type: bits }`)
	run := func(command string) outcome {
		return busloom(t, append(strings.Fields(command), "-c", g.file, "--server", g.address)...)
	}
	run("read m.set").want(t, 0, "m.set.0 holding.0 100 °C m.set.1 holding.1 100.1 °C")
	run("write m.set.1 -5.1").want(t, 0)
	run("read 40001 --count 2 --type int16").want(t, 0, "holding.0 40001 1000 holding.1 40002 -51")
	run("write holding.0 0x10 17").want(t, 0)
	run("read input.2 --type float32").want(t, 0, "input.2 30003 1.7")
	run("write m.do 1 0 0 on").want(t, 0)
	run("write m.do.1 1").want(t, 0)
	run("read holding.2").want(t, 0, "40003 11")
	run("read m.do.3").want(t, 0, "m.do.3 holding.2 1")

	run("write m.set.0 121").want(t, 1, "exception 03", "outside the point's range")
	run("write m.set 1").want(t, 1, "the point has 2 mapped channels")
	run("write input.0 1").want(t, 1, "read-only")
	run("read m.sett").want(t, 1, "the mapped points are m.do, m.set")
	run("write holding.0 1.5").want(t, 1, "not a whole number")
	busloom(t, "read", "m.set", "--server", g.address).want(t, 1, "add -c FILE")

	// The file is edited, and the gateway is not told.
	source, err := os.ReadFile(g.file)
	must(t, err)
	writeFile(t, g.file, strings.Replace(string(source), "int16, scale: 10", "int16, scale: 100", 1))
	run("write m.set.0 1").want(t, 1, "is not running the map in")
	if a, b := slave.Register(0), slave.Register(1); a != 16 || b != 17 {
		t.Errorf("the slave holds %d and %d, want 16 and 17", a, b)
	}
}

func TestSend(t *testing.T) {
	t.Parallel()
	line := testbed.NewPty(t, testbed.Table(map[string]string{
		"01 04 00 00 00 04 F1 C9":      "01 04 08 0B BE 00 00 00 00 00 00 3B B5",
		":010300000002FA\r\n":          ":01030441ADF99A77\r\n",
		"#010B4\r":                     ">+0265.99D\r",
		"$01X\r":                       "?01\r",
		testbed.RTU("01 03 0063 0001"): testbed.RTU("01 83 02"),
	}))
	send := func(args ...string) outcome {
		return busloom(t, append([]string{"send", "--port", line.Path, "--timeout", "30s"}, args...)...)
	}
	send("01", "04", "00", "00", "00", "04").want(t, 0, "01 04 00 00 00 04 F1 C9 read input.0-3", "input.0-3 = 3006 0 0 0", "input.0 30001 0BBE 3006 3006")
	send("01 04 00 00 00 04 F1 C9").want(t, 0, "3006")
	send(":010300000002").want(t, 0, `:01030441ADF99A77\r\n`, "holding.0 40001 41AD 16813 16813 21.746876", "F99A 63898 -1638")
	send("--checksum", "#010").want(t, 0, `#010B4\r`, "+0265.9")
	send("$01X").want(t, 1, "refused by the device")
	send("01 03 0063 0001").want(t, 1, "exception 02 (illegal data address)")
	send("--timeout", "20ms", "$02M").want(t, 1, "no valid reply in time", "add --checksum")
}

func TestInterruptedScanKeepsWhatItFound(t *testing.T) {
	t.Parallel()
	line := testbed.NewPty(t, testbed.Table(map[string]string{"$01M\r": "!015502\r", "$012\r": "!01FF0301\r"}))
	dir := t.TempDir()
	args := []string{"scan", "--port", line.Path, "--protocol", "zlg", "--timeout", "3s", "--output", filepath.Join(dir, "plant.yaml")}
	scan := testbed.Start(t, dir, append([]string{binary}, args...)...)
	testbed.Eventually(t, "the second address", func() bool { return len(line.Heard()) >= 3 })
	must(t, scan.Process.Signal(syscall.SIGINT))
	must(t, scan.Wait())
	outcome{stdout: scan.Stdout.String()}.want(t, 0, "1 zlg off 9600 8N1 5502 rsm-5502")

	starter, err := os.ReadFile(filepath.Join(dir, "plant.yaml"))
	must(t, err)
	outcome{stdout: string(starter)}.want(t, 0, "sensor: FILL_IN", "format: percent")
	busloom(t, args...).want(t, 1, "exists already")
}
