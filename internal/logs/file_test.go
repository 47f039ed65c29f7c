package logs

import (
	"io"
	"os"
	"path/filepath"
	"testing"
)

func writeLines(t *testing.T, f File, lines ...string) {
	t.Helper()
	for _, line := range lines {
		if _, err := io.WriteString(f, line+"\n"); err != nil {
			t.Fatal(err)
		}
	}
}

func wantFile(t *testing.T, name, want string) {
	t.Helper()
	if got, err := os.ReadFile(name); string(got) != want {
		t.Errorf("%s has %q (%v), want %q", filepath.Base(name), got, err, want)
	}
}

func TestFileKeepsTheNewestLinesWhileItIsHeldOpen(t *testing.T) {
	f := File{filepath.Join(t.TempDir(), "log"), 4}
	held, err := f.Open()
	if err != nil {
		t.Fatal(err)
	}
	defer held.Close()
	writeLines(t, f, "a", "b", "c", "d", "e")
	if _, err := held.WriteString("crash\n"); err != nil {
		t.Fatal(err)
	}
	wantFile(t, f.Name+".1", "c\nd\n")
	wantFile(t, f.Name, "e\ncrash\n")
}

func TestFileStaysBoundedWithoutItsCopy(t *testing.T) {
	f := File{filepath.Join(t.TempDir(), "log"), 4}
	if err := os.Mkdir(f.Name+".1", 0o700); err != nil {
		t.Fatal(err)
	}
	writeLines(t, f, "a", "b", "c")
	wantFile(t, f.Name, "c\n")
}

func TestFileGoesOnOnceItCanBeWritten(t *testing.T) {
	f := File{filepath.Join(t.TempDir(), "late", "log"), 4}
	if _, err := io.WriteString(f, "a\n"); err == nil {
		t.Error("a line was taken without a folder, so it is not counted as dropped")
	}
	if err := os.Mkdir(filepath.Dir(f.Name), 0o700); err != nil {
		t.Fatal(err)
	}
	writeLines(t, f, "b")
	wantFile(t, f.Name, "b\n")
}
