package main

import (
	"fmt"
	"io"
	"net"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strconv"
	"strings"
	"syscall"
	"testing"
	"time"

	"github.com/simonvetter/modbus"

	"github.com/busloom/busloom/internal/testbed"
)

// writeLogConfig has register 0 on a line, and refuses writes to the others.
func writeLogConfig(port string, register int) string {
	return fmt.Sprintf(`server: { listen: 127.0.0.1:0, request_timeout: 1m, log_writes: true }
buses: { a: { port: %s, baud: 115200, timeout: 30s } }
devices: { m: { bus: a, address: 1 } }
map: [{ at: holding.0, from: m.holding.%d }]`, port, register)
}

// runUnread runs a gateway whose standard error is a pipe that is read only
// until it serves.
func runUnread(t *testing.T, config string) (g *running, stderr io.Reader) {
	reader, writer, err := os.Pipe()
	must(t, err)
	defer writer.Close()
	g = &running{t: t, file: writeFile(t, filepath.Join(t.TempDir(), "plant.yaml"), config)}
	g.Process = &testbed.Process{Cmd: exec.CommandContext(t.Context(), binary, "run", "-c", g.file)}
	g.Cmd.Stderr = writer
	must(t, g.Start())
	t.Cleanup(func() { _, _ = g.Wait(), reader.Close() })
	for buffer := make([]byte, 4096); !listening.MatchString(g.Stderr.String()); {
		n, err := reader.Read(buffer)
		must(t, err)
		_, _ = g.Stderr.Write(buffer[:n])
	}
	g.address = listening.FindStringSubmatch(g.Stderr.String())[1]
	return g, reader
}

var listening = regexp.MustCompile(`listen\W+(127\.0\.0\.1:\d+)\D`)

// refusedWrites writes the values from 0 to n-1 as fast as the gateway can refuse them.
func refusedWrites(t *testing.T, conn net.Conn, n int) {
	t.Helper()
	const batch = 200 // fewer than a connection may have waiting
	for first := 0; first < n; first += batch {
		var requests []byte
		for i := first; i < first+batch; i++ {
			requests = append(requests, 0, 1, 0, 0, 0, 6, 1, 6, 0, 9, byte(i>>8), byte(i))
		}
		must(t, conn.SetDeadline(time.Now().Add(testbed.Patience)))
		_, err := conn.Write(requests)
		must(t, err)
		_, err = io.ReadFull(conn, make([]byte, 9*batch))
		must(t, err)
	}
}

func TestUnreadLogHoldsUpNeitherLineNorReloadNorExit(t *testing.T) {
	t.Parallel()
	line := testbed.NewPty(t, (&testbed.Slave{Address: 1}).Respond)
	g, _ := runUnread(t, writeLogConfig(line.Path, 5))
	refusedWrites(t, dial(t, g.address), 20_000)
	c := g.client(1)
	must(t, c.WriteRegister(0, 7))
	wantRegisters(t, c, modbus.HOLDING_REGISTER, 0, 7)

	writeFile(t, g.file, writeLogConfig(line.Path, 6))
	g.signal(syscall.SIGHUP)
	testbed.Eventually(t, "the new config", func() bool {
		value, _ := c.ReadRegister(0, modbus.HOLDING_REGISTER)
		return value == 1006
	})
	g.signal(syscall.SIGTERM)
	defer time.AfterFunc(testbed.Patience, func() { _ = g.Process.Process.Kill() }).Stop()
	must(t, g.Wait())
}

func TestLogSaysHowMuchItDropped(t *testing.T) {
	t.Parallel()
	const writes = 30_000
	g, stderr := runUnread(t, writeLogConfig(testbed.NewPty(t).Path, 5))
	refusedWrites(t, dial(t, g.address), writes)
	go func() { _, _ = io.Copy(&g.Stderr, stderr) }()
	dropped, _ := strconv.Atoi(g.awaitLog(`dropped=(\d+)\n`)[1])
	const aboutThePort = 3 // such lines may have come late, and be among the dropped
	logged := strings.Count(g.Stderr.String(), "msg=write")
	if others := logged + dropped - writes; others < 0 || others > aboutThePort {
		t.Errorf("of %d writes, %d are logged and %d are said to be dropped", writes, logged, dropped)
	}
}

func TestBurstIsLoggedWholeAndInOrder(t *testing.T) {
	t.Parallel()
	const writes = 10_000
	g := runConfig(t, writeLogConfig(testbed.NewPty(t).Path, 5))
	refusedWrites(t, dial(t, g.address), writes)
	g.awaitLog(fmt.Sprint("value=", writes-1000, " ")) // a slow machine may not write them all at exit
	g.signal(syscall.SIGTERM)
	must(t, g.Wait())

	lines := regexp.MustCompile(`value=\d+|msg=stopping`).FindAllString(g.Stderr.String(), -1)
	if len(lines) != writes+1 || lines[writes] != "msg=stopping" {
		t.Fatalf("the log has %d of %d lines, the last with %s", len(lines), writes+1, lines[len(lines)-1])
	}
	for i, got := range lines[:writes] {
		if got != fmt.Sprint("value=", i) {
			t.Fatalf("write %d was logged with %s", i, got)
		}
	}
}
