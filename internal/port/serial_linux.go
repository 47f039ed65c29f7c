package port

import (
	"errors"
	"fmt"
	"time"
	"unsafe"

	"go.bug.st/serial"
	"golang.org/x/sys/unix"
)

// A linuxPort leaves the port's settings to the serial library, and moves bytes
// through the descriptor that holds the lock. The library's Read panics on a
// descriptor above 1023, which a reopening among many clients can be given, and
// its Write can block for ever.
type linuxPort struct {
	*reader
	settings serial.Port
	wanted   Settings
	holders  watch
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
	input, err := newReader(fd)
	if err != nil {
		return nil, errors.Join(err, settings.Close(), unix.Close(fd))
	}
	var stat unix.Stat_t
	_ = unix.Fstat(fd, &stat) // the descriptor is open
	d := deviceOf(node, &stat)
	p := &linuxPort{reader: input, settings: settings, wanted: s, holders: watch{search: d.holders}}
	if d.pty() {
		// The library has set TIOCEXCL, which a real port loses at its last close.
		// A pty would keep it after a SIGKILL, and then open for root only.
		_ = unix.IoctlSetInt(fd, unix.TIOCNXCL, 0)
	}
	askLowLatency(fd)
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
	if err := ioctl(fd, unix.TIOCGRS485, unsafe.Pointer(&settings)); err != nil {
		return err
	}
	settings.flags |= enabled
	if settings.flags&rtsAfterSend == 0 {
		settings.flags |= rtsOnSend
	}
	return ioctl(fd, unix.TIOCSRS485, unsafe.Pointer(&settings))
}

// Switch changes the port's speed.
func (p *linuxPort) Switch(baud int, format string) error {
	p.wanted.Baud, p.wanted.Format = baud, format
	return p.settings.SetMode(p.wanted.mode())
}

func (p *linuxPort) Write(b []byte) error {
	err := p.write(b)
	if err != nil {
		p.discardOutput()
	}
	return err
}

func (p *linuxPort) write(b []byte) error {
	deadline := time.Now().Add(WriteTimeout)
	for {
		n, err := unix.Write(p.terminal, b)
		if err != nil && !transient(err) {
			return err
		}
		if b = b[max(n, 0):]; len(b) == 0 {
			return nil
		}
		if events, err := p.awaitRoom(deadline); events != unix.POLLOUT {
			return errors.Join(errStalled, err)
		}
	}
}

// awaitRoom returns the port's events, or none at the deadline.
func (p *linuxPort) awaitRoom(deadline time.Time) (int16, error) {
	for {
		fds := [1]unix.PollFd{{Fd: int32(p.terminal), Events: unix.POLLOUT}}
		timeout := unix.NsecToTimespec(int64(max(time.Until(deadline), 0)))
		if _, err := unix.Ppoll(fds[:], &timeout, nil); !transient(err) {
			return fds[0].Revents, err
		}
	}
}

func transient(err error) bool { return errors.Is(err, unix.EINTR) || errors.Is(err, unix.EAGAIN) }

// discardOutput keeps a request from moving a valve long after it has failed.
func (p *linuxPort) discardOutput() {
	_ = p.settings.ResetOutputBuffer() // it fails if the port is gone, with its bytes
}

func (p *linuxPort) Close() error {
	p.holders.stop()
	p.close()
	return closeInTime(func() error {
		// Closing would wait for them. A pty counts none: its bytes are the far end's already.
		if unsent, _ := unix.IoctlGetInt(p.terminal, unix.TIOCOUTQ); unsent > 0 {
			p.discardOutput()
		}
		return errors.Join(p.settings.Close(), unix.Close(p.terminal))
	})
}
