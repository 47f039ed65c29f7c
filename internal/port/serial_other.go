//go:build !linux

package port

import (
	"errors"

	"go.bug.st/serial"
)

func openSerial(name string, s Settings) (Port, error) {
	if s.RS485 {
		return nil, errors.New("rs485 works on Linux only; remove it and use an adapter that switches by itself")
	}
	node, unlock, err := holdPort(name)
	if err != nil {
		return nil, err
	}
	port, err := serial.Open(node, s.mode())
	if err != nil {
		unlock()
		return nil, err
	}
	return &libraryPort{port: port, unlock: unlock}, nil
}
