//go:build linux

package main

import (
	"bufio"
	_ "embed"
	"errors"
	"fmt"
	"io"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strconv"
	"strings"
	"time"

	"golang.org/x/sys/unix"
)

// A server is a process under measurement.
type server struct {
	*exec.Cmd
	address string
	startup time.Duration // until it said where it listens
}

// start runs a program, and waits for the output line that gives its port.
func (b *bench) start(port *regexp.Regexp, command ...string) (*server, error) {
	s := &server{Cmd: exec.CommandContext(b.ctx, command[0], command[1:]...)}
	output, err := s.StdoutPipe()
	if err != nil {
		return nil, err
	}
	s.Stderr = s.Stdout
	began := time.Now()
	if err := s.Start(); err != nil {
		return nil, err
	}
	var said []string
	for lines := bufio.NewScanner(output); lines.Scan(); {
		if m := port.FindStringSubmatch(lines.Text()); m != nil {
			s.address, s.startup = "127.0.0.1:"+m[1], time.Since(began)
			go func() { _, _ = io.Copy(io.Discard, output) }()
			return s, nil
		}
		said = append(said, lines.Text())
	}
	return nil, errors.Join(s.Wait(), errors.New(strings.Join(said, "\n")))
}

func (s *server) stop() {
	_ = s.Process.Kill()
	_ = s.Wait()
}

// gateway starts busloom with a config, and with the status page and metrics on.
func (b *bench) gateway(config string, listeners ...string) (*server, error) {
	dir, err := os.MkdirTemp(b.dir, "")
	if err != nil {
		return nil, err
	}
	path := filepath.Join(dir, "bench.yaml")
	config = fmt.Sprintf("server: { listen: [%s] }\nhttp: { listen: 127.0.0.1:0 }\n%s", strings.Join(append(listeners, `"127.0.0.1:0"`), ", "), config)
	if err := os.WriteFile(path, []byte(config), 0o600); err != nil {
		return nil, err
	}
	return b.start(regexp.MustCompile(`listen=127\.0\.0\.1:(\d+)`), b.binary, "run", "-c", path)
}

//go:embed baseline/server.c
var baselineSource string

var errNoLibmodbus = errors.New("not measured: install libmodbus-dev and gcc")

func (b *bench) libmodbus() (*server, error) {
	program := filepath.Join(b.dir, "baseline")
	compile := exec.CommandContext(b.ctx, "cc", "-O2", "-I/usr/include/modbus", "-o", program, "-x", "c", "-", "-lmodbus")
	compile.Stdin = strings.NewReader(baselineSource)
	if compile.Run() != nil {
		return nil, errNoLibmodbus
	}
	return b.start(regexp.MustCompile(`^(\d+)$`), program)
}

// peakMegabytes is the most memory that the process has had resident.
func (s *server) peakMegabytes() (float64, error) {
	status, err := os.ReadFile(fmt.Sprintf("/proc/%d/status", s.Process.Pid))
	m := regexp.MustCompile(`VmHWM:\s*(\d+) kB`).FindSubmatch(status)
	if m == nil {
		return 0, errors.Join(errors.New("no memory figure for the process"), err)
	}
	kilobytes, err := strconv.ParseFloat(string(m[1]), 64)
	return kilobytes * 1024 / 1e6, err
}

// cpu is the processor time that the process has used.
func (s *server) cpu() (time.Duration, error) {
	var now unix.Timespec
	err := unix.ClockGettime(int32(^s.Process.Pid<<3|2), &now) // the clock that clock_getcpuclockid(3) gives
	return time.Duration(now.Nano()), err
}
