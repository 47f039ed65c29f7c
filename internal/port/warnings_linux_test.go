package port

import (
	"fmt"
	"os"
	"slices"
	"strings"
	"testing"
	"time"

	"golang.org/x/sys/unix"

	"github.com/busloom/busloom/internal/testbed"
)

func openPty(t *testing.T, s Settings) *linuxPort {
	t.Helper()
	port, err := OpenSerial(testbed.NewPty(t).Path, s)
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() { _ = port.Close() })
	return port.(*linuxPort)
}

func warns(p *linuxPort, text string) bool {
	return slices.ContainsFunc(p.Warnings(), func(w string) bool { return strings.Contains(w, text) })
}

func TestSettingsAreReadBack(t *testing.T) {
	for _, s := range []Settings{{Baud: 9600, Format: "8N1"}, {Baud: 14400, Format: "8N2"}} {
		if p := openPty(t, s); warns(p, "the port runs") {
			t.Errorf("%+v gave %q", s, p.Warnings())
		}
	}
	p := openPty(t, Settings{Baud: 9600, Format: "7O2"})
	changed, err := unix.IoctlGetTermios(p.terminal, unix.TCGETS)
	if err != nil {
		t.Fatal(err)
	}
	changed.Cflag = changed.Cflag&^unix.CBAUD | unix.B19200
	if err := unix.IoctlSetTermios(p.terminal, unix.TCSETS, changed); err != nil {
		t.Fatal(err)
	}
	if !warns(p, "with 8N2, not 7O2") || !warns(p, "at 19200 baud, not 9600") {
		t.Errorf("got %q", p.Warnings())
	}
}

func TestSettingsThatARealPortTakesGiveNoWarning(t *testing.T) {
	for format, flags := range map[string]uint32{
		"7E1": unix.CS7 | unix.PARENB,
		"8O2": unix.CS8 | unix.PARENB | unix.PARODD | unix.CSTOPB,
	} {
		if got := (Settings{Baud: 115200, Format: format}).missingFrom(&unix.Termios{Cflag: flags, Ospeed: 115384}); got != nil {
			t.Errorf("%s gave %q", format, got)
		}
	}
}

func TestHolderThatComesLaterIsFound(t *testing.T) {
	p := openPty(t, Settings{Baud: 9600, Format: "8N1"})
	p.Warnings()
	path, err := os.Readlink(fmt.Sprint("/proc/self/fd/", p.terminal))
	if err != nil {
		t.Fatal(err)
	}
	other := testbed.Start(t, t.TempDir(), "sh", "-c", `exec sleep 600 <"$0"`, path)
	testbed.Eventually(t, "a warning of the other program", func() bool {
		p.holders.last.due = time.Now()
		return warns(p, fmt.Sprintf("sleep (pid %d)", other.Process.Pid))
	})
	if warns(p, fmt.Sprintf("(pid %d)", os.Getpid())) {
		t.Errorf("we are taken for another program: %q", p.Warnings())
	}
}
