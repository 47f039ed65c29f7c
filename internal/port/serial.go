package port

import (
	"errors"
	"fmt"
	"io/fs"
	"time"

	"go.bug.st/serial"
)

// Settings are those of a local serial port.
type Settings struct {
	Baud   int
	Format string // data bits, parity and stop bits, as in "8N1"; it has been checked
	RS485  bool
}

var (
	errInUse   = errors.New("the port is in use by another program or bus; stop that one, or choose another port")
	errStalled = errors.New("the port takes no more bytes; replug the adapter")
)

// A missingError hides the system call that has not found a port.
type missingError struct {
	error
	existing string
}

func (e missingError) Error() string {
	return "the adapter is unplugged, or the port has another name; plug the adapter in, or correct the port's name (" + e.existing + ")"
}

func (e missingError) Unwrap() error { return e.error }

// closeTimeout bounds the closing of a serial port. A driver may wait half a
// minute for a stalled adapter.
const closeTimeout = time.Second

// OpenSerial opens a local serial port. Its errors name their cure.
func OpenSerial(name string, s Settings) (Port, error) {
	port, err := openSerial(name, s)
	if err != nil {
		return nil, explainOpenError(err)
	}
	return port, nil
}

// closeInTime waits for closePort no longer than closeTimeout.
func closeInTime(closePort func() error) error {
	closed := make(chan error, 1)
	go func() { closed <- closePort() }()
	select {
	case err := <-closed:
		return err
	case <-time.After(closeTimeout):
		return errors.New("the port does not close; replug the adapter")
	}
}

func (s Settings) mode() *serial.Mode {
	mode := &serial.Mode{BaudRate: s.Baud, DataBits: int(s.Format[0] - '0')}
	switch s.Format[1] {
	case 'E':
		mode.Parity = serial.EvenParity
	case 'O':
		mode.Parity = serial.OddParity
	}
	if s.Format[2] == '2' {
		mode.StopBits = serial.TwoStopBits
	}
	return mode
}

// explainOpenError adds the cure to the errors that have one.
func explainOpenError(err error) error {
	is := func(code serial.PortErrorCode) bool {
		portErr, ok := errors.AsType[*serial.PortError](err)
		return ok && portErr.Code() == code
	}
	switch {
	case errors.Is(err, fs.ErrPermission), is(serial.PermissionDenied):
		return fmt.Errorf("%w; add this user to the port's group (dialout on Debian) and log in again", err)
	case errors.Is(err, fs.ErrNotExist), is(serial.PortNotFound):
		return missingError{err, Existing()}
	case is(serial.PortBusy):
		return errInUse
	case is(serial.InvalidSerialPort):
		return fmt.Errorf("%w; check that it is a serial port and takes this baud rate and format", err)
	}
	return err
}
