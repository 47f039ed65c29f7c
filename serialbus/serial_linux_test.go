package serialbus

import (
	"errors"
	"io/fs"
	"os"
	"strings"
	"testing"

	"golang.org/x/sys/unix"

	"github.com/busloom/busloom/internal/testbed"
)

func TestPortWorksOnAHighDescriptor(t *testing.T) {
	pty := testbed.NewPty(t, always("01 03 02 00 01 79 84"))
	for fd := uintptr(0); fd < 1100; {
		filler, err := os.Open(os.DevNull)
		if err != nil {
			t.Skip(err)
		}
		defer filler.Close()
		fd = filler.Fd()
	}
	l := Open(Config{Port: pty.Path}, Options{})
	defer l.Close()
	r := read(RTU, false)
	r.Device.Timeout = testbed.Patience
	if reply, err := l.Do(t.Context(), r); testbed.Hex(reply) != "03 02 00 01" {
		t.Errorf("got % X, %v", reply, err)
	}
}

func TestPortGetsItsSettings(t *testing.T) {
	port, err := openPort(t.Context(), Config{Port: testbed.NewPty(t).Path, Baud: 19200, Format: "8N2"})
	if err != nil {
		t.Fatal(err)
	}
	defer port.Close()
	settings, err := unix.IoctlGetTermios(port.(*linuxPort).fd, unix.TCGETS)
	if err != nil || settings.Cflag&unix.CBAUD != unix.B19200 || settings.Cflag&unix.CSTOPB == 0 || settings.Lflag&unix.ECHO != 0 {
		t.Errorf("the port has %+v, %v", settings, err)
	}
}

func TestPermissionErrorNamesTheCure(t *testing.T) {
	err := explainOpenError(&fs.PathError{Op: "open", Path: "/dev/ttyUSB0", Err: unix.EACCES})
	if !errors.Is(err, fs.ErrPermission) || !strings.Contains(err.Error(), "dialout") {
		t.Errorf("got %v", err)
	}
}
