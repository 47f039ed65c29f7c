package config

import (
	"os"
	"path/filepath"
	"regexp"
	"runtime"
	"strings"
	"testing"
)

// Each file under testdata/bad ends in its exact messages, after "#> ".
func TestBadFiles(t *testing.T) {
	t.Chdir("testdata/bad")
	files, _ := filepath.Glob("*.yaml")
	if len(files) < 40 {
		t.Fatalf("only %d bad files were found", len(files))
	}
	for _, file := range files {
		if runtime.GOOS == "windows" && file == "missing-profile-file.yaml" {
			continue // the system's own words differ
		}
		source, err := os.ReadFile(file)
		if err != nil {
			t.Fatal(err)
		}
		_, messages, _ := strings.Cut(string(source), "#> ")
		want := strings.TrimSpace(strings.ReplaceAll(messages, "#> ", ""))
		if _, err := Load(file); err == nil || err.Error() != want {
			t.Errorf("got\n%v\nwant\n%s", err, want)
		}
	}
}

func TestOversizedFileIsRefused(t *testing.T) {
	_, err := Parse("big.yaml", make([]byte, 16<<20+1))
	if err == nil || !strings.HasPrefix(err.Error(), "big.yaml:1: the file is larger than 16 MiB") {
		t.Errorf("got %v", err)
	}
}

func TestErrorInAProfileNamesItsFileAndLine(t *testing.T) {
	t.Chdir(t.TempDir())
	profile := "protocols: rtu\npoints:\n  level:\n    at: input.0\n    type: int17\n"
	if err := os.WriteFile("mine.yaml", []byte(profile), 0o600); err != nil {
		t.Fatal(err)
	}
	_, err := Parse("plant.yaml", []byte("buses: { a: { port: x } }\ndevices: { m: &m { bus: a, address: 1, profile: mine.yaml }, n: { <<: *m, address: 2 } }"))
	if err == nil || !strings.HasPrefix(err.Error(), `mine.yaml:5: points.level.type: "int17" is not a choice`) || strings.Contains(err.Error(), "\n") {
		t.Errorf("got %v", err)
	}
}

func TestTwoLinksToOnePortAreRefused(t *testing.T) {
	dir := t.TempDir()
	if err := os.Symlink(os.DevNull, filepath.Join(dir, "link")); err != nil {
		t.Skip(err)
	}
	_, err := Parse("plant.yaml", []byte("buses: { a: { port: "+os.DevNull+" }, b: { port: '"+filepath.Join(dir, "link")+"' } }"))
	if err == nil || !strings.Contains(err.Error(), "already the port of bus a") {
		t.Errorf("got %v", err)
	}
}

func TestWarnings(t *testing.T) {
	const oven = "profile: rsm-5502, protocol: zlg, options: { sensor: pt, format: engineering }, "
	for _, c := range []struct{ device, rule, want string }{
		{oven, "at: input.0, from: m.ai, type: int16, scale: 10", ""},
		{oven, "at: input.0, from: m.ai, type: int16, scale: 100", "test.yaml:3: warning: map: m.ai can reach 85000, which does not fit int16"},
		{oven, "at: input.0, from: m.ai, type: uint16", "can reach -200"},
		{"points: { n: { at: input.0, type: uint32 } }", "at: input.0, from: m.n, type: uint16", "does not fit uint16"},
		{oven + "poll: 1s", "at: coil.0, from: m.do", "test.yaml:2: warning: devices.m.poll: polling keeps the device's fail-safe watchdog fed"},
		{oven + "poll: 1s, poll_for: 5s", "at: coil.0, from: m.do", ""},
		{oven + "poll: 1s", "at: discrete.0, from: m.do", ""},
		// 8 and 25 characters and two silences are 41.67 ms at 9600 baud.
		{"poll: 60ms", "at: input.0, from: m.input.0, count: 10", ""},
		{"poll: 50ms", "at: input.0, from: m.input.0, count: 10", "the polls need 83% of the bus before"},
		{"poll: 20ms", "at: input.0, from: m.input.0, count: 10", "test.yaml:1: warning: buses.a: the polls need 208% of the bus and cannot fit"},
		{"poll: 100ms, min_interval: 90ms", "at: input.0, from: m.input.0, count: 10", "one round takes 132ms"},
	} {
		config := mustParse(t, "buses: { a: { port: x } }\ndevices: { m: { bus: a, address: 1, "+c.device+" } }\nmap: [{ "+c.rule+" }]")
		if got := strings.Join(config.Warnings, "\n"); !strings.Contains(got, c.want) || (got == "") != (c.want == "") {
			t.Errorf("%s with %s: the warnings are %q, want %q", c.device, c.rule, got, c.want)
		}
	}
}

func FuzzParse(f *testing.F) {
	for _, pattern := range []string{"testdata/bad/*.yaml", "../../examples/*.yaml", "../../config.example.yaml"} {
		files, _ := filepath.Glob(pattern)
		for _, file := range files {
			source, _ := os.ReadFile(file)
			f.Add(source)
		}
	}
	f.Fuzz(func(t *testing.T, source []byte) {
		config, err := Parse("fuzz.yaml", source)
		if err != nil {
			if !placed.MatchString(err.Error()) {
				t.Errorf("an error has no file and line: %v", err)
			}
			return
		}
		for v := range config.Map.Values() {
			if found, ok := config.Map.Lookup(v.Unit, v.At); !ok || found.Source != v.Source {
				t.Errorf("%s is listed at %s, where there is %s", v.Source, v.At, found.Source)
			}
		}
	})
}

var placed = regexp.MustCompile(`^.+:[1-9]\d*: \S`)
