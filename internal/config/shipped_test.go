package config

import (
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"
	"time"
)

const root = "../../"

func read(t *testing.T, path string) string {
	t.Helper()
	source, err := os.ReadFile(path)
	if err != nil {
		t.Fatal(err)
	}
	return string(source)
}

func glob(t *testing.T, patterns ...string) (files []string) {
	t.Helper()
	for _, pattern := range patterns {
		found, _ := filepath.Glob(root + pattern)
		if files = append(files, found...); len(found) == 0 {
			t.Fatalf("nothing matches %s", pattern)
		}
	}
	return files
}

func TestExamplesLoadWithoutWarningsAndListenOnLoopback(t *testing.T) {
	reachable := func(l Listener) bool { return l.Kind != Serial && !strings.HasPrefix(l.Address, "127.0.0.1:") }
	for _, file := range glob(t, "config.example.yaml", "examples/*.yaml", "cmd/busloom/internal/demo/demo.yaml") {
		c, err := Load(file)
		if err != nil {
			t.Fatal(err)
		}
		if len(c.Warnings) > 0 || slices.ContainsFunc(c.Server.Listen, reachable) {
			t.Errorf("%s listens on %v and has the warnings %q", file, c.Server.Listen, c.Warnings)
		}
	}
}

func TestExampleShowsTheRealDefaults(t *testing.T) {
	source := read(t, root+"config.example.yaml")
	stated := regexp.MustCompile(`(?m)^( +)# ([a-z0-9_]+: )`).ReplaceAllString(source, "$1$2")
	if got, want := meaning(mustParse(t, stated)), meaning(mustParse(t, source)); stated == source ||
		strings.ReplaceAll(got, "CacheForwarded:true", "CacheForwarded:false") != strings.ReplaceAll(want, "CacheForwarded:true", "CacheForwarded:false") {
		t.Errorf("with the commented keys set, the example means\n%s\nand without\n%s", got, want)
	}
}

func TestDefaultsOfTheContract(t *testing.T) {
	c := mustParse(t, "buses: { a: { port: x } }\ndevices: { m: { bus: a, address: 1 }, n: { bus: a, address: 2, poll: 2s } }")
	s, b, m := c.Server, c.Buses[0].Line, c.Devices[0]
	if s.Listen[0].Address != "127.0.0.1:5020" || s.Unit != 1 || s.RequestTimeout != 3*time.Second || s.MaxClients != 256 || c.HTTP != "" ||
		b.Baud != 9600 || b.Format != "8N1" || m.Protocol != "rtu" || m.Timeout != 300*time.Millisecond || m.Retries != 1 ||
		m.MaxAge != 500*time.Millisecond || c.Devices[1].MaxAge != 6*time.Second {
		t.Errorf("the defaults are\n%s", meaning(c))
	}
}

// A YAML block in the docs is a whole config if it has buses, and a whole profile
// if it has protocols. Its configs may name the page's profiles by any file name.
func TestConfigsInTheDocsLoad(t *testing.T) {
	blocks, profileName := regexp.MustCompile("(?s)```yaml\n(.*?)```"), regexp.MustCompile(`profile: ([\w-]+\.yaml)`)
	loaded := 0
	for _, page := range glob(t, "README.md", "docs/*.md") {
		dir, profile := t.TempDir(), ""
		for _, block := range blocks.FindAllStringSubmatch(read(t, page), -1) {
			switch source := "\n" + block[1]; {
			case strings.Contains(source, "\nprotocols:"):
				profile = source
			case strings.Contains(source, "\nbuses:") && !strings.Contains(source, "FILL_IN"):
				if name := profileName.FindStringSubmatch(source); name != nil {
					if err := os.WriteFile(filepath.Join(dir, name[1]), []byte(profile), 0o600); err != nil {
						t.Fatal(err)
					}
				}
				if _, err := Parse(filepath.Join(dir, filepath.Base(page)), []byte(source)); err != nil {
					t.Error(err)
				}
				loaded++
			}
		}
	}
	if loaded < 4 {
		t.Errorf("only %d configs were found in the docs", loaded)
	}
}
