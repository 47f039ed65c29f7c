// Package port opens the serial ports and sockets that carry frames, and gives
// them all one way to read and write.
package port

import (
	"time"
)

// A Port carries bytes. One goroutine at a time calls it, and after any error
// only to close it.
//
// A serial port also has the method Switch(baud int, format string) error, and on
// Linux Warnings() []string and Doze(time.Duration) error.
type Port interface {
	// Read waits up to timeout for input, and returns 0 and no error if none
	// came. With a timeout of 0 it returns what has already arrived.
	Read(p []byte, timeout time.Duration) (int, error)
	// Write hands all of p to the port, without waiting for it to leave.
	Write(p []byte) error
	// Close discards what the port has not sent.
	Close() error
}

// WriteTimeout bounds a write to a port that takes no more bytes.
const WriteTimeout = 2 * time.Second
