package released

import (
	"bytes"
	"context"
	"fmt"
	"io/fs"
	"os"
	"os/exec"
	"path/filepath"
	"sync"
	"testing"
)

var binary string

func TestMain(m *testing.M) {
	dir, err := os.MkdirTemp("", "busloom-released")
	if err != nil {
		panic(err)
	}
	defer os.RemoveAll(dir)
	binary = filepath.Join(dir, "busloom.exe") // Windows needs the ending
	m.Run()
}

var build = sync.OnceValue(func() error {
	// go test runs a test again only if something that it has opened has changed.
	for _, dir := range []string{"../../cmd", "../../internal"} {
		if err := filepath.WalkDir(dir, func(_ string, _ fs.DirEntry, err error) error { return err }); err != nil {
			return err
		}
	}
	if out, err := exec.CommandContext(context.Background(), "go", "build", "-o", binary, "../../cmd/busloom").CombinedOutput(); err != nil {
		return fmt.Errorf("%w: %s", err, out)
	}
	return nil
})

// busloom returns the standard output of a command that must succeed.
func busloom(t *testing.T, args ...string) string {
	t.Helper()
	must(t, build())
	var stderr bytes.Buffer
	cmd := exec.CommandContext(t.Context(), binary, args...)
	cmd.Stderr = &stderr
	out, err := cmd.Output()
	if err != nil {
		t.Fatalf("busloom %q: %v\n%s", args, err, &stderr)
	}
	return string(out)
}
