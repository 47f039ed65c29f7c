package testbed

import (
	"bytes"
	"os"
	"os/exec"
	"sync"
	"testing"
	"time"
)

// Patience is how long a test waits for what should happen at once. It is long
// because only a failing test waits it out.
const Patience = 60 * time.Second

// Need skips the test unless a command succeeds, and names the Debian packages
// that would make it. With BUSLOOM_NEED_PEERS set it fails instead.
func Need(t testing.TB, packages string, command ...string) {
	t.Helper()
	err := exec.CommandContext(t.Context(), command[0], command[1:]...).Run()
	switch {
	case err == nil:
	case os.Getenv("BUSLOOM_NEED_PEERS") != "":
		t.Fatalf("%v; install %s", err, packages)
	default:
		t.Skipf("install Debian's %s to run this test", packages)
	}
}

// Eventually waits in real time until a condition holds.
func Eventually(t testing.TB, what string, holds func() bool) {
	t.Helper()
	for deadline := time.Now().Add(Patience); !holds(); time.Sleep(10 * time.Millisecond) {
		if time.Now().After(deadline) {
			t.Fatalf("still waiting for %s", what)
		}
	}
}

// Output collects what a program or logger writes, for reading meanwhile.
type Output struct {
	mu   sync.Mutex
	text bytes.Buffer
}

func (o *Output) Write(p []byte) (int, error) {
	o.mu.Lock()
	defer o.mu.Unlock()
	return o.text.Write(p)
}

func (o *Output) String() string {
	o.mu.Lock()
	defer o.mu.Unlock()
	return o.text.String()
}

// A Process is a program that runs beside a test.
type Process struct {
	*exec.Cmd
	Stdout, Stderr Output
}

// Start starts a program, which is ended with the test.
func Start(t testing.TB, dir string, command ...string) *Process {
	t.Helper()
	p := &Process{Cmd: exec.CommandContext(t.Context(), command[0], command[1:]...)}
	p.Dir, p.Cmd.Stdout, p.Cmd.Stderr, p.WaitDelay = dir, &p.Stdout, &p.Stderr, time.Second
	if err := p.Start(); err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() {
		_ = p.Wait() // it has been killed, unless the test saw it end
		if t.Failed() {
			t.Logf("%s wrote:\n%s%s", command[0], &p.Stdout, &p.Stderr)
		}
	})
	return p
}
