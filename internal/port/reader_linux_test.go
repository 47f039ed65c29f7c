package port

import (
	"errors"
	"os"
	"testing"
	"time"

	"github.com/creack/pty"
	"golang.org/x/sys/unix"

	"github.com/busloom/busloom/internal/testbed"
)

func openWithFarEnd(t *testing.T) (*linuxPort, *os.File) {
	t.Helper()
	far, near, err := pty.Open()
	if err != nil {
		t.Fatal(err)
	}
	defer near.Close()
	port, err := OpenSerial(near.Name(), Settings{Baud: 9600, Format: "8N1"})
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() { _, _ = port.Close(), far.Close() })
	return port.(*linuxPort), far
}

func wantInput(t *testing.T, p Port, want string) {
	t.Helper()
	b := make([]byte, 16)
	if n, err := p.Read(b, testbed.Patience); string(b[:n]) != want {
		t.Fatalf("got %q, %v, want %q", b[:n], err, want)
	}
}

func wantSilence(t *testing.T, p Port, timeout time.Duration) {
	t.Helper()
	start := time.Now()
	if n, err := p.Read(make([]byte, 16), timeout); n != 0 || err != nil || time.Since(start) < timeout {
		t.Fatalf("a read of %v gave %d bytes and %v after %v", timeout, n, err, time.Since(start))
	}
}

func TestReadWaitsForItsOwnTimeout(t *testing.T) {
	p, far := openWithFarEnd(t)
	time.AfterFunc(5*time.Millisecond, func() { _, _ = far.WriteString("a") })
	wantInput(t, p, "a") // it leaves the timer set for much later
	for _, timeout := range []time.Duration{0, 100 * time.Microsecond, 20 * time.Millisecond, time.Millisecond} {
		wantSilence(t, p, timeout)
	}
}

func TestInputGathersWhileThePortDozes(t *testing.T) {
	p, far := openWithFarEnd(t)
	_, _ = far.WriteString("ab")
	start := time.Now()
	if err := p.Doze(20 * time.Millisecond); err != nil || time.Since(start) < 20*time.Millisecond {
		t.Fatalf("the doze ended with %v after %v", err, time.Since(start))
	}
	wantInput(t, p, "ab")
	time.AfterFunc(5*time.Millisecond, func() { _, _ = far.WriteString("c") })
	wantInput(t, p, "c")
}

func TestHangUpIsToldFromAnEmptyRead(t *testing.T) {
	p, far := openWithFarEnd(t)
	settings, err := unix.IoctlGetTermios(p.terminal, unix.TCGETS)
	if err != nil {
		t.Fatal(err)
	}
	settings.Cc[unix.VMIN] = 0
	if err := unix.IoctlSetTermios(p.terminal, unix.TCSETS, settings); err != nil {
		t.Fatal(err)
	}
	wantSilence(t, p, time.Millisecond)

	time.AfterFunc(5*time.Millisecond, func() { _ = far.Close() })
	if _, err := p.Read(make([]byte, 16), testbed.Patience); !errors.Is(err, errUnplugged) {
		t.Errorf("got %v", err)
	}
}
