package serialbus

import (
	"context"
	"errors"
	"fmt"
	"io/fs"
	"time"

	"go.bug.st/serial"
)

// A Port carries a line's bytes. Only the line's goroutine calls it, and after
// any error only to close it.
type Port interface {
	// Read waits up to timeout for input, and returns 0 and no error if none
	// came. With a timeout of 0 it returns what has already arrived.
	Read(p []byte, timeout time.Duration) (int, error)
	// Write hands all of p to the port, without waiting for it to leave.
	Write(p []byte) error
	Close() error
}

// writeTimeout bounds a write to a port that takes no more bytes.
const writeTimeout = 2 * time.Second

var errPortInUse = errors.New("the port is in use by another program or bus; stop that one, or choose another port")

func openPort(ctx context.Context, c Config) (Port, error) {
	if scheme, address := c.remote(); scheme != "" {
		return dial(ctx, scheme, address)
	}
	port, err := openSerial(c)
	if err != nil {
		return nil, explainOpenError(err)
	}
	return port, nil
}

func serialMode(c Config) *serial.Mode {
	dataBits, parity, stopBits := c.Format.parts()
	mode := &serial.Mode{BaudRate: c.Baud, DataBits: dataBits}
	switch parity {
	case 'E':
		mode.Parity = serial.EvenParity
	case 'O':
		mode.Parity = serial.OddParity
	}
	if stopBits == 2 {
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
		return fmt.Errorf("%w; plug the adapter in, or correct the port's name", err)
	case is(serial.PortBusy):
		return errPortInUse
	case is(serial.InvalidSerialPort):
		return fmt.Errorf("%w; check that it is a serial port and takes this baud rate and format", err)
	}
	return err
}
