package main

import (
	"net"
	"os"
	"path/filepath"
	"syscall"
	"testing"
	"time"

	"github.com/busloom/busloom/internal/testbed"
)

// A notifySocket stands where systemd would, for the processes that a test starts.
type notifySocket struct {
	*net.UnixConn
	t *testing.T
}

func listenAsSystemd(t *testing.T) notifySocket {
	t.Helper()
	name := filepath.Join(t.TempDir(), "notify")
	conn, err := net.ListenUnixgram("unixgram", &net.UnixAddr{Name: name})
	must(t, err)
	t.Cleanup(func() { _ = conn.Close() })
	t.Setenv("NOTIFY_SOCKET", name)
	t.Setenv("WATCHDOG_USEC", "8000")
	return notifySocket{conn, t}
}

func (s notifySocket) next() string {
	s.t.Helper()
	must(s.t, s.SetReadDeadline(time.Now().Add(testbed.Patience)))
	b := make([]byte, 100)
	n, err := s.Read(b)
	must(s.t, err)
	return string(b[:n])
}

func (s notifySocket) want(state string) {
	s.t.Helper()
	if got := s.next(); got != state {
		s.t.Fatalf("systemd was told %q, want %q", got, state)
	}
}

func TestSystemdIsKeptInformed(t *testing.T) {
	const unplugged = onAnyPort + "buses: { a: { port: /dev/no-such-port, passthrough: 1-9 } }\n"
	systemd := listenAsSystemd(t)
	g := runConfig(t, unplugged)
	systemd.want("READY=1")
	g.awaitLog("unplugged")

	// The reload lasts until the pipe is closed.
	must(t, os.Remove(g.file))
	must(t, syscall.Mkfifo(g.file, 0o600))
	g.signal(syscall.SIGHUP)
	var pipe *os.File
	testbed.Eventually(t, "the start of the reload", func() bool {
		pipe, _ = os.OpenFile(g.file, os.O_WRONLY|syscall.O_NONBLOCK, 0)
		return pipe != nil
	})
	for range 50 {
		systemd.want("WATCHDOG=1")
	}
	must(t, pipe.Close())

	g.signal(syscall.SIGTERM)
	for deadline := time.Now().Add(testbed.Patience); systemd.next() != "STOPPING=1"; {
		if time.Now().After(deadline) {
			t.Fatal("systemd was not told of the stop")
		}
	}
	must(t, g.Wait())
}

func TestSystemdHearsNothingOfAFailedStart(t *testing.T) {
	systemd := listenAsSystemd(t)
	taken, err := new(net.ListenConfig).Listen(t.Context(), "tcp", "127.0.0.1:0")
	must(t, err)
	defer taken.Close()
	busloom(t, "run", "--port", "/dev/no-such-port", "--listen", taken.Addr().String()).want(t, 1, "no other program has the port")

	_, err = systemd.WriteTo([]byte("the test's own"), systemd.LocalAddr())
	must(t, err)
	systemd.want("the test's own")
}
