package main

import (
	"bytes"
	"context"
	"fmt"
	"net"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strings"
	"syscall"
	"testing"

	"github.com/simonvetter/modbus"

	"github.com/busloom/busloom/internal/testbed"
)

// binary is the program under test: BUSLOOM_BINARY, or else one built from here.
// It always runs in a folder outside the checkout.
var binary = os.Getenv("BUSLOOM_BINARY")

func TestMain(m *testing.M) {
	if binary == "" {
		dir, err := os.MkdirTemp("", "busloom-test")
		if err != nil {
			panic(err)
		}
		defer os.RemoveAll(dir)
		binary = filepath.Join(dir, "busloom")
		if out, err := exec.CommandContext(context.Background(), "go", "build", "-o", binary, ".").CombinedOutput(); err != nil {
			panic(string(out))
		}
	}
	m.Run()
}

type outcome struct {
	stdout, stderr string
	status         int
}

func execute(t *testing.T, command ...string) outcome {
	t.Helper()
	var stdout, stderr bytes.Buffer
	cmd := exec.CommandContext(t.Context(), command[0], command[1:]...)
	cmd.Dir, cmd.Stdout, cmd.Stderr = t.TempDir(), &stdout, &stderr
	if err := cmd.Run(); cmd.ProcessState == nil {
		t.Fatal(err)
	}
	return outcome{stdout.String(), stderr.String(), cmd.ProcessState.ExitCode()}
}

func busloom(t *testing.T, args ...string) outcome {
	t.Helper()
	return execute(t, append([]string{binary}, args...)...)
}

// want checks the exit status, and that the output has each text, however it is spaced.
func (o outcome) want(t *testing.T, status int, texts ...string) {
	t.Helper()
	all := strings.Join(strings.Fields(o.stdout+o.stderr), " ")
	for _, text := range texts {
		if !strings.Contains(all, text) {
			t.Errorf("the output lacks %q:\n%s%s", text, o.stdout, o.stderr)
		}
	}
	if o.status != status {
		t.Errorf("exit status %d, want %d:\n%s%s", o.status, status, o.stdout, o.stderr)
	}
}

// A running is a gateway process.
type running struct {
	*testbed.Process
	t             *testing.T
	address, file string
}

const onAnyPort = "server: { listen: 127.0.0.1:0, request_timeout: 1m }\n"

func writeFile(t *testing.T, path, text string) string {
	t.Helper()
	if err := os.WriteFile(path, []byte(text), 0o600); err != nil {
		t.Fatal(err)
	}
	return path
}

func runConfig(t *testing.T, config string, flags ...string) *running {
	t.Helper()
	file := writeFile(t, filepath.Join(t.TempDir(), "plant.yaml"), config)
	g := start(t, append([]string{"run", "-c", file}, flags...)...)
	g.file = file
	return g
}

func start(t *testing.T, args ...string) *running {
	t.Helper()
	g := &running{Process: testbed.Start(t, t.TempDir(), append([]string{binary}, args...)...), t: t}
	g.address = g.awaitLog(`listen\W+(127\.0\.0\.1:\d+)`)[1]
	return g
}

func (g *running) awaitLog(pattern string) (match []string) {
	g.t.Helper()
	testbed.Eventually(g.t, "the log line "+pattern, func() bool {
		match = regexp.MustCompile(pattern).FindStringSubmatch(g.Stderr.String())
		return match != nil
	})
	return match
}

func (g *running) signal(s syscall.Signal) {
	g.t.Helper()
	must(g.t, g.Process.Process.Signal(s))
}

// client connects with simonvetter/modbus, which we did not write.
func (g *running) client(unit uint8) *modbus.ModbusClient {
	g.t.Helper()
	c, err := modbus.NewClient(&modbus.ClientConfiguration{URL: "tcp://" + g.address, Timeout: testbed.Patience})
	must(g.t, err)
	must(g.t, c.SetUnitId(unit))
	must(g.t, c.Open())
	g.t.Cleanup(func() { _ = c.Close() })
	return c
}

func must(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func wantRegisters(t *testing.T, c *modbus.ModbusClient, table modbus.RegType, start uint16, want ...uint16) {
	t.Helper()
	got, err := c.ReadRegisters(start, uint16(len(want)), table)
	if err != nil || fmt.Sprint(got) != fmt.Sprint(want) {
		t.Errorf("the registers from %d are %v (%v), want %v", start, got, err, want)
	}
}

// freeAddress is for programs that cannot be told to choose a port.
func freeAddress(t *testing.T) string {
	t.Helper()
	l, err := new(net.ListenConfig).Listen(t.Context(), "tcp", "127.0.0.1:0")
	must(t, err)
	defer l.Close()
	return l.Addr().String()
}

// testdata returns the full path of a file, for a program that runs in another folder.
func testdata(t *testing.T, name string) string {
	t.Helper()
	path, err := filepath.Abs(filepath.Join("testdata", name))
	must(t, err)
	return path
}
