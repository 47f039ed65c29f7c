package port

import (
	"errors"
	"fmt"
	"time"
	"unsafe"

	"go.bug.st/serial"
	"golang.org/x/sys/unix"
)

var errUnplugged = errors.New("the port has hung up; is the adapter unplugged?")

// A linuxPort leaves the port's settings to the serial library, and moves bytes
// through the descriptor that holds the lock. The library's Read panics on a
// descriptor above 1023, which a reopening among many clients can be given, and
// its Write can block for ever.
type linuxPort struct {
	settings serial.Port
	fd       int
}

func openSerial(name string, s Settings) (Port, error) {
	node, fd, err := lockPort(name)
	if err != nil {
		return nil, err
	}
	settings, err := serial.Open(node, s.mode())
	if err != nil {
		_ = unix.Close(fd)
		return nil, err
	}
	p := &linuxPort{settings, fd}
	if s.RS485 {
		if err := enableRS485(fd); err != nil {
			_ = p.Close()
			return nil, fmt.Errorf("the driver has no RS-485 direction control (%w); remove rs485 if the adapter switches by itself", err)
		}
	}
	return p, nil
}

// enableRS485 turns on direction control. It keeps the polarity and delays that
// the board has set up.
func enableRS485(fd int) error {
	const enabled, rtsOnSend, rtsAfterSend = 1 << 0, 1 << 1, 1 << 2
	var settings struct { // struct serial_rs485
		flags uint32
		_     [7]uint32
	}
	ioctl := func(request uintptr) error {
		if _, _, errno := unix.Syscall(unix.SYS_IOCTL, uintptr(fd), request, uintptr(unsafe.Pointer(&settings))); errno != 0 {
			return errno
		}
		return nil
	}
	if err := ioctl(unix.TIOCGRS485); err != nil {
		return err
	}
	settings.flags |= enabled
	if settings.flags&rtsAfterSend == 0 {
		settings.flags |= rtsOnSend
	}
	return ioctl(unix.TIOCSRS485)
}

func (p *linuxPort) Read(b []byte, timeout time.Duration) (int, error) {
	deadline := time.Now().Add(timeout)
	for {
		events, err := p.await(unix.POLLIN, deadline)
		if events == 0 {
			return 0, err
		}
		n, err := unix.Read(p.fd, b)
		switch {
		case n > 0:
			return n, nil
		case events != unix.POLLIN || err == nil:
			return 0, errUnplugged
		case !transient(err):
			return 0, err
		}
	}
}

func (p *linuxPort) Write(b []byte) error {
	deadline := time.Now().Add(WriteTimeout)
	for {
		n, err := unix.Write(p.fd, b)
		if err != nil && !transient(err) {
			return err
		}
		if b = b[max(n, 0):]; len(b) == 0 {
			return nil
		}
		if events, err := p.await(unix.POLLOUT, deadline); events != unix.POLLOUT {
			return errors.Join(errors.New("the port takes no more bytes"), err)
		}
	}
}

// await returns the port's events, or none at the deadline.
func (p *linuxPort) await(event int16, deadline time.Time) (int16, error) {
	for {
		fds := [1]unix.PollFd{{Fd: int32(p.fd), Events: event}}
		timeout := unix.NsecToTimespec(int64(max(time.Until(deadline), 0)))
		if _, err := unix.Ppoll(fds[:], &timeout, nil); !transient(err) {
			return fds[0].Revents, err
		}
	}
}

func transient(err error) bool { return errors.Is(err, unix.EINTR) || errors.Is(err, unix.EAGAIN) }

func (p *linuxPort) Close() error { return errors.Join(p.settings.Close(), unix.Close(p.fd)) }
