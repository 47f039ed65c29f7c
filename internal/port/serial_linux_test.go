package port

import (
	"bytes"
	"errors"
	"io"
	"io/fs"
	"os"
	"strings"
	"testing"

	"github.com/creack/pty"
	"golang.org/x/sys/unix"

	"github.com/busloom/busloom/internal/testbed"
)

func TestPortWorksOnAHighDescriptor(t *testing.T) {
	pty := testbed.NewPty(t, testbed.Table(map[string]string{"ping\r": "pong\r"}))
	for fd := uintptr(0); fd < 1100; {
		filler, err := os.Open(os.DevNull)
		if err != nil {
			t.Skip(err)
		}
		defer filler.Close()
		fd = filler.Fd()
	}
	port, err := OpenSerial(pty.Path, Settings{Baud: 9600, Format: "8N1"})
	if err != nil {
		t.Fatal(err)
	}
	defer port.Close()
	reply := make([]byte, 16)
	err = port.Write([]byte("ping\r"))
	if n, failure := port.Read(reply, testbed.Patience); string(reply[:n]) != "pong\r" {
		t.Errorf("got %q, %v, %v", reply[:n], err, failure)
	}
}

func TestPortGetsItsSettings(t *testing.T) {
	port, err := OpenSerial(testbed.NewPty(t).Path, Settings{Baud: 19200, Format: "8N2"})
	if err != nil {
		t.Fatal(err)
	}
	defer port.Close()
	settings, err := unix.IoctlGetTermios(port.(*linuxPort).terminal, unix.TCGETS)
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

func TestBytesOfAFailedWriteNeverLeave(t *testing.T) {
	t.Parallel()
	far, near, err := pty.Open()
	if err != nil {
		t.Fatal(err)
	}
	defer far.Close()
	port, err := OpenSerial(near.Name(), Settings{Baud: 9600, Format: "8N1"})
	_ = near.Close()
	if err != nil {
		t.Fatal(err)
	}
	// The far end takes 4095 bytes unread. The rest wait, as in a stalled adapter.
	if err := port.Write(bytes.Repeat([]byte("a"), 5000)); err != nil {
		t.Fatal(err)
	}
	if port.Write(bytes.Repeat([]byte("x"), 1<<20)) == nil {
		t.Error("a stalled port took it all")
	}
	_ = port.Close()
	arrived, _ := io.ReadAll(far) // it ends in EIO once the port is closed
	if n := bytes.Count(arrived, []byte("x")); n > 0 {
		t.Errorf("%d bytes of the failed write arrived", n)
	}
}
