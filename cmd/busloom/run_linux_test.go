package main

import (
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"net"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"syscall"
	"testing"
	"time"

	"github.com/simonvetter/modbus"

	"github.com/busloom/busloom/internal/testbed"
)

func TestDemo(t *testing.T) {
	t.Parallel()
	g := start(t, "demo", "--listen", "127.0.0.1:0", "--http", "127.0.0.1:0")
	c := g.client(1)
	seen := map[uint16]bool{}
	testbed.Eventually(t, "a temperature that moves", func() bool {
		if registers, err := c.ReadRegisters(0, 16, modbus.INPUT_REGISTER); err == nil && 150 < registers[0] && registers[0] < 300 {
			seen[registers[0]] = true
		}
		return len(seen) > 1
	})

	testbed.Eventually(t, "the suggestions", func() bool { return strings.Contains(g.Stdout.String(), "Ctrl-C") })
	outcome{stdout: g.Stdout.String()}.want(t, 0, "input.0 30001 int16 °C ×10 read oven.ai.0", "The status page is at")
	tried := 0
	for line := range strings.Lines(g.Stdout.String()) {
		if words := strings.Fields(line); len(words) > 0 && words[0] == binary {
			execute(t, words...).want(t, 0)
			tried++
		}
	}
	if tried != 3 {
		t.Errorf("the demo suggests %d commands of its own, want 3", tried)
	}
	busloom(t, "read", "valves.ao.0", "--server", g.address).want(t, 0, "valves.ao.0 holding.0 7.5 V")

	g.signal(syscall.SIGINT)
	must(t, g.Wait())
}

func TestFourProtocolsOnOnePty(t *testing.T) {
	t.Parallel()
	line := testbed.NewPty(t, testbed.Playback(t,
		"01 04 00 00 00 08 F1 CC", "01 04 10 07 CF 80 00 80 00 80 00 80 00 80 00 80 00 80 00 43 3C",
		":020400400001B9\r\n", ":02040240BBFD\r\n",
		"\r", "",
		"#03\r", ">+0021.7+0000.0+0000.0+0000.0+0408.3\r",
		"#0588\r", ">+3.56719D\r",
		"@03DI\r", "!0300200\r",
		"@03DO03\r", "!03\r",
	))
	g := runConfig(t, onAnyPort+`
buses: { line: { port: `+line.Path+`, timeout: 30s } }
devices:
  a: { bus: line, address: 1, protocol: rtu, profile: flex-3015, options: { input: ntc } }
  b: { bus: line, address: 2, protocol: ascii, profile: r-4008, options: { range: 2.5V, format: sign-bit } }
  c: { bus: line, address: 3, protocol: zlg, profile: rsm-5502, options: { sensor: pt, format: engineering } }
  d: { bus: line, address: 5, protocol: adam, checksum: true, points: { v: { field: decimal, read: { send: "#{AA}", reply: ">{value}" } } } }
map:
  - { at: input.0, from: a.ai, type: int16, scale: 10 }
  - { at: input.8, from: b.ai.0, type: int16, scale: -1000 }
  - { at: input.9, from: c.ai.4, type: int16, scale: 10 }
  - { at: input.10, from: d.v, type: uint16, scale: 10000 }
  - { at: coil.0, from: c.do }`, "--trace")
	c := g.client(1)
	wantRegisters(t, c, modbus.INPUT_REGISTER, 0, slices.Concat([]uint16{1999}, slices.Repeat([]uint16{0x8000}, 7), []uint16{1264, 4083, 35671})...)
	must(t, c.WriteCoil(0, true))
	g.awaitLog(`msg=sent bus=line device=a bytes="01 04 00 00 00 08 F1 CC" meaning="read input.0-7"`)
}

func TestPassThroughWithoutAConfigAndACleanExit(t *testing.T) {
	t.Parallel()
	slave, heard, release := &testbed.Slave{Address: 250, ASCII: true}, make(chan bool, 1), make(chan bool)
	line := testbed.NewPty(t, slave.Respond)
	g := start(t, "run", "--port", line.Path, "--baud", "19200", "--format", "7e1", "--protocol", "ascii", "--listen", "127.0.0.1:0", "--log-format", "json")
	c := g.client(250)
	testbed.Eventually(t, "a read", func() bool {
		value, _ := c.ReadRegister(3, modbus.HOLDING_REGISTER)
		return value == (250*1000+3)%65536
	})

	line.Respond(func(request []byte) []testbed.Piece {
		heard <- true
		<-release
		return slave.Respond(request)
	})
	written := make(chan error)
	go func() { written <- c.WriteRegister(3, 7) }()
	<-heard
	g.signal(syscall.SIGTERM)
	close(release)
	// On a stalled machine the default timeout may pass; the client is answered either way.
	if err := <-written; err != nil && !errors.Is(err, modbus.ErrGWTargetFailedToRespond) {
		t.Errorf("the write on the wire at SIGTERM got %v", err)
	}
	must(t, g.Wait())
	for line := range strings.Lines(g.Stderr.String()) {
		if !json.Valid([]byte(line)) {
			t.Errorf("a log line is not JSON: %s", line)
		}
	}
}

func TestSIGHUPReloads(t *testing.T) {
	t.Parallel()
	line := testbed.NewPty(t, (&testbed.Slave{Address: 1}).Respond)
	config := onAnyPort + "buses: { a: { port: " + line.Path + ", timeout: 30s } }\ndevices: { m: { bus: a, address: 1 } }\nmap: [{ at: holding.0, from: m.holding.%s }]\n"
	g := runConfig(t, fmt.Sprintf(config, "5"))
	c := g.client(1)
	wantRegisters(t, c, modbus.HOLDING_REGISTER, 0, 1005)

	writeFile(t, g.file, fmt.Sprintf(config, "6"))
	g.signal(syscall.SIGHUP)
	g.awaitLog("config reloaded")
	wantRegisters(t, c, modbus.HOLDING_REGISTER, 0, 1006)

	writeFile(t, g.file, fmt.Sprintf(config, "seven"))
	g.signal(syscall.SIGHUP)
	g.awaitLog(`config not reloaded.*plant.yaml:4: map`)
	wantRegisters(t, c, modbus.HOLDING_REGISTER, 0, 1006)
}

// plugIn makes link lead to a new pty with a slave at address 1.
func plugIn(t *testing.T, link string) *testbed.Pty {
	t.Helper()
	line := testbed.NewPty(t, (&testbed.Slave{Address: 1}).Respond)
	line.Forget()
	must(t, os.Symlink(line.Path, link))
	return line
}

// unplug removes the link first: another test may be given the pty's number.
func unplug(t *testing.T, link string, line *testbed.Pty) {
	t.Helper()
	must(t, os.Remove(link))
	line.Close()
}

func awaitRead(t *testing.T, c *modbus.ModbusClient, want error) {
	t.Helper()
	testbed.Eventually(t, fmt.Sprint("a read that gives ", want), func() bool {
		value, err := c.ReadRegister(5, modbus.HOLDING_REGISTER)
		if err == nil && value != 1005 {
			t.Fatalf("register 5 was read as %d", value)
		}
		return errors.Is(err, want)
	})
}

func TestAdapterComesAndGoesBehindALink(t *testing.T) {
	t.Parallel()
	link := filepath.Join(t.TempDir(), "by-id")
	g := start(t, "run", "--port", link, "--listen", "127.0.0.1:0")
	c := g.client(1)
	for range 2 {
		awaitRead(t, c, modbus.ErrGWPathUnavailable)
		line := plugIn(t, link)
		awaitRead(t, c, nil)
		unplug(t, link, line)
	}
	g.awaitLog("plug the adapter in")
}

func TestSecondProgramIsRefusedThePort(t *testing.T) {
	t.Parallel()
	link := filepath.Join(t.TempDir(), "by-id")
	line := plugIn(t, link)
	first := start(t, "run", "--port", line.Path, "--listen", "127.0.0.1:0")
	awaitRead(t, first.client(1), nil)

	second := start(t, "run", "--port", link, "--listen", "127.0.0.1:0")
	second.awaitLog("in use by another program")
	awaitRead(t, second.client(1), modbus.ErrGWPathUnavailable)
	busloom(t, "send", "--port", link, "01 03 00 00 00 01").want(t, 1, "in use by another program")
}

func TestRS485OnAPortWithoutItIsExplained(t *testing.T) {
	t.Parallel()
	g := runConfig(t, onAnyPort+"buses: { a: { port: "+testbed.NewPty(t).Path+", rs485: true, passthrough: 1 } }")
	g.awaitLog("the driver has no RS-485 direction control.*remove rs485")
}

func residentKB(t *testing.T, g *running) (kb int) {
	t.Helper()
	status, err := os.ReadFile(fmt.Sprintf("/proc/%d/status", g.Process.Process.Pid))
	must(t, err)
	_, rest, _ := strings.Cut(string(status), "VmRSS:")
	_, err = fmt.Sscan(rest, &kb)
	must(t, err)
	return kb
}

// Each round makes 2,000 connections, so that a port that is reopened gets a
// descriptor above 1023, while 20 clients offer ten times what the line carries.
func TestFloodOfConnectionsAndRequests(t *testing.T) {
	var files syscall.Rlimit
	if must(t, syscall.Getrlimit(syscall.RLIMIT_NOFILE, &files)); files.Cur < 8192 {
		t.Skip("needs a limit of 8192 open files")
	}
	link := filepath.Join(t.TempDir(), "by-id")
	line := plugIn(t, link)
	g := runConfig(t, "server: { listen: 127.0.0.1:0, max_clients: 1500 }\nbuses: { a: { port: "+link+", timeout: 1s, passthrough: 1 } }")
	good := g.client(1)
	awaitRead(t, good, nil)

	for range 20 {
		conn := dial(t, g.address)
		go func() { _, _ = io.Copy(io.Discard, conn) }()
		go func() { // a transaction takes 9 ms here
			for range testbed.Patience / (18 * time.Millisecond) {
				if _, err := conn.Write(testbed.Bytes("0001 0000 0006 01 03 0000 000A")); err != nil {
					return
				}
				time.Sleep(18 * time.Millisecond)
			}
		}()
	}
	var resident []int
	for range 4 {
		unplug(t, link, line)
		awaitRead(t, good, modbus.ErrGWPathUnavailable)
		var idle []net.Conn
		for range 2000 {
			idle = append(idle, dial(t, g.address))
		}
		g.awaitLog("max_clients is reached")
		line = plugIn(t, link)
		for range 10 {
			awaitRead(t, good, nil)
			time.Sleep(100 * time.Millisecond)
		}
		resident = append(resident, residentKB(t, g))
		for _, conn := range idle {
			_ = conn.Close()
		}
	}
	t.Logf("resident after each round: %v kB", resident)
	if slices.Max(resident) > 100_000 || resident[3] > 2*resident[1] {
		t.Errorf("the memory grew: %v kB", resident)
	}
}

func dial(t *testing.T, address string) net.Conn {
	t.Helper()
	conn, err := new(net.Dialer).DialContext(t.Context(), "tcp", address)
	must(t, err)
	t.Cleanup(func() { _ = conn.Close() })
	return conn
}
