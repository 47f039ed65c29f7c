package watch

import (
	"os"
	"path/filepath"
	"runtime"
	"testing"
	"testing/synctest"
	"time"
)

func TestChangesAreReportedOnceTheyAreComplete(t *testing.T) {
	dir := t.TempDir()
	synctest.Test(t, func(t *testing.T) {
		must := func(err error) {
			if err != nil {
				t.Fatal(err)
			}
		}
		config, profile := filepath.Join(dir, "config"), filepath.Join(dir, "profile")
		must(os.WriteFile(config, []byte("a"), 0o600))
		changes := Changes(t.Context(), func() []string {
			if text, _ := os.ReadFile(config); string(text) == "p" {
				return []string{config, profile}
			}
			return []string{config}
		})
		want := func(what string, wait time.Duration, reported bool) {
			time.Sleep(wait)
			synctest.Wait()
			if got := len(changes) > 0; got != reported {
				t.Fatalf("%s: reported is %t", what, got)
			} else if got {
				<-changes
			}
		}
		want("nothing", time.Minute, false)

		for _, part := range []string{"", "bb", "bbb"} {
			must(os.WriteFile(config, []byte(part), 0o600))
			want("a part", 2*interval, false)
		}
		want("the whole", time.Minute, true)

		must(os.WriteFile(config+"~", []byte("p"), 0o600))
		must(os.Rename(config+"~", config))
		want("a replaced file", time.Minute, true)

		writer, err := os.Create(profile)
		must(err)
		if runtime.GOOS == "linux" {
			want("a file that is still open", time.Minute, false)
		}
		must(writer.Close())
		want("a file that the config has come to name", time.Minute, true)
		want("nothing more", time.Minute, false)
	})
}

func TestSteadyRefusesAFileThatChangesMeanwhile(t *testing.T) {
	file := filepath.Join(t.TempDir(), "config")
	if Steady([]string{file}, func() error { return os.WriteFile(file, nil, 0o600) }) == nil {
		t.Error("the change went unnoticed")
	}
}
