package main

import (
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"syscall"
	"testing"

	"github.com/simonvetter/modbus"

	"github.com/busloom/busloom/internal/testbed"
)

func TestFormatThatThePortLacksIsWarnedOfOnce(t *testing.T) {
	t.Parallel()
	line := testbed.NewPty(t, (&testbed.Slave{Address: 1}).Respond)
	g := runConfig(t, onAnyPort+"buses: { a: { port: "+line.Path+", format: 8E1, timeout: 30s, passthrough: 1 } }")
	c := g.client(1)
	for range 3 {
		wantRegisters(t, c, modbus.HOLDING_REGISTER, 5, 1005)
	}
	g.signal(syscall.SIGTERM)
	must(t, g.Wait())
	if n := strings.Count(g.Stderr.String(), "runs with 8N1, not 8E1"); n != 1 {
		t.Errorf("the format was warned of %d times", n)
	}
}

func TestOtherHolderOfThePortIsNamed(t *testing.T) {
	t.Parallel()
	line := testbed.NewPty(t)
	other := testbed.Start(t, t.TempDir(), "sh", "-c", `exec sleep 600 <"$0"`, line.Path)
	testbed.Eventually(t, "the other program", func() bool {
		name, _ := os.ReadFile(fmt.Sprintf("/proc/%d/comm", other.Process.Pid))
		return string(name) == "sleep\n"
	})
	g := start(t, "run", "--port", line.Path, "--listen", "127.0.0.1:0")
	g.awaitLog(fmt.Sprintf(`level=WARN .* bus=line .*sleep \(pid %d\) also has the port open`, other.Process.Pid))
	g.signal(syscall.SIGTERM)
	must(t, g.Wait())
	if strings.Contains(g.Stderr.String(), fmt.Sprintf("(pid %d)", os.Getpid())) {
		t.Error("the pty's far end is taken for a second master")
	}
}

// unprivileged returns a way to run gateways on a pty as a user who is not root.
func unprivileged(t *testing.T, pty string) (run func() *running) {
	// The test's own folders are closed to other users.
	dir, err := os.MkdirTemp("", "busloom-user")
	must(t, err)
	t.Cleanup(func() { _ = os.RemoveAll(dir) })
	program := filepath.Join(dir, "busloom")
	execute(t, "cp", binary, program).want(t, 0)
	must(t, os.Chmod(dir, 0o755))
	must(t, os.Chmod(program, 0o755))
	var user *syscall.Credential
	if os.Getuid() == 0 {
		const nobody = 65534
		user = &syscall.Credential{Uid: nobody, Gid: nobody}
		must(t, os.Chown(pty, nobody, nobody))
	}
	return func() *running {
		p := &testbed.Process{Cmd: exec.CommandContext(t.Context(), program, "run", "--port", pty, "--listen", "127.0.0.1:0")}
		p.Dir, p.Cmd.Stderr, p.SysProcAttr = dir, &p.Stderr, &syscall.SysProcAttr{Credential: user}
		must(t, p.Start())
		t.Cleanup(func() { _ = p.Wait() })
		return &running{Process: p, t: t}
	}
}

func TestPtyOpensAgainAfterSIGKILL(t *testing.T) {
	t.Parallel()
	testbed.Need(t, "socat", "socat", "-V")
	link := filepath.Join(t.TempDir(), "pty")
	testbed.Start(t, t.TempDir(), "socat", "pty,rawer,link="+link, "pty,rawer")
	var pty string
	testbed.Eventually(t, "socat's pty", func() bool {
		pty, _ = os.Readlink(link)
		return pty != ""
	})
	run := unprivileged(t, pty)
	expect := func(g *running, want string) {
		t.Helper()
		if got := g.awaitLog("port open|in use by another program")[0]; got != want {
			t.Fatalf("want %q in the log:\n%s", want, &g.Stderr)
		}
	}

	first := run()
	expect(first, "port open")
	first.signal(syscall.SIGKILL)
	_ = first.Wait() // it tells of the signal
	expect(run(), "port open")
	expect(run(), "in use by another program")
}

func TestEachDeviceIsAskedAtItsOwnSpeed(t *testing.T) {
	t.Parallel()
	line := testbed.NewPty(t)
	at := func(baud int, address byte) testbed.Responder {
		slave := &testbed.Slave{Address: address}
		return func(request []byte) []testbed.Piece {
			if line.Baud() != baud {
				return nil // it hears noise
			}
			return slave.Respond(request)
		}
	}
	line.Respond(testbed.Together(at(19200, 1), at(4800, 2)))
	g := runConfig(t, onAnyPort+"buses: { a: { port: "+line.Path+", baud: 19200, timeout: 5s, retries: 0 } }\n"+
		"devices: { fast: { bus: a, address: 1, unit: 1 }, slow: { bus: a, address: 2, unit: 2, baud: 4800 } }")
	fast, slow := g.client(1), g.client(2)
	for n := range uint16(5) {
		wantRegisters(t, fast, modbus.HOLDING_REGISTER, n, 1000+n)
		wantRegisters(t, slow, modbus.HOLDING_REGISTER, n, 2000+n)
	}
	if heard := len(line.Heard()); heard != 10 {
		t.Errorf("10 reads took %d requests", heard)
	}
}
