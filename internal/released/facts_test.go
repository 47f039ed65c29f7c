package released

import (
	"flag"
	"fmt"
	"maps"
	"os"
	"slices"
	"strings"
	"testing"
)

const release = "testdata/release/"

var record = flag.Bool("record", false, "write the facts down; only for record.sh, which runs this on the release's source")

// Facts are what was observed, by subject. A file has one on each line.
type facts map[string]string

const (
	separator = " => "
	exists    = "exists"
)

// keep fails for each fact of the release's file that is missing or has changed.
func (f facts) keep(t *testing.T, name string) {
	t.Helper()
	file := release + "facts/" + name + ".txt"
	if _, err := os.Stat(file); *record && err != nil {
		var text strings.Builder
		for _, subject := range slices.Sorted(maps.Keys(f)) {
			fmt.Fprintln(&text, subject+separator+f[subject])
		}
		must(t, os.WriteFile(file, []byte(text.String()), 0o644))
	}
	recorded := strings.TrimSpace(read(t, file))
	if recorded == "" {
		t.Fatalf("%s has no facts; run record.sh", file)
	}
	for line := range strings.Lines(recorded) {
		subject, want, _ := strings.Cut(strings.TrimSuffix(line, "\n"), separator)
		if got, ok := f[subject]; !ok {
			t.Errorf("%s is gone; the release has it: %s", subject, want)
		} else if got != want {
			t.Errorf("%s has changed:\n     now: %s\nreleased: %s", subject, got, want)
		}
	}
}

// addShape adds each key of decoded JSON, with each type that it has.
func (f facts) addShape(path string, value any) {
	kind := "null"
	switch v := value.(type) {
	case map[string]any:
		kind = "object"
		for key, item := range v {
			f.addShape(path+"."+key, item)
		}
	case []any:
		kind = "array"
		for _, item := range v {
			f.addShape(path+"[]", item)
		}
	case string:
		kind = "string"
	case float64:
		kind = "number"
	case bool:
		kind = "boolean"
	}
	f[path+" as "+kind] = exists
}

// read returns a file's text, whichever line ends git has given it.
func read(t *testing.T, file string) string {
	t.Helper()
	text, err := os.ReadFile(file)
	must(t, err)
	return strings.ReplaceAll(string(text), "\r\n", "\n")
}

func must(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}
