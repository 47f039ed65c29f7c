//go:build linux

package main

import (
	"errors"
	"fmt"
	"io"
	"os"
	"slices"
	"time"

	"github.com/creack/pty"
	"golang.org/x/term"

	"github.com/busloom/busloom/internal/testbed"
)

// serialReplies is a serial master that reads a cached value.
func (b *bench) serialReplies() error {
	line, err := newPacedLine(9600, 0, slaves(1))
	if err != nil {
		return err
	}
	defer line.close()
	master, port, err := pty.Open()
	if err != nil {
		return err
	}
	defer master.Close()
	defer port.Close()
	if _, err := term.MakeRaw(int(port.Fd())); err != nil {
		return err
	}
	s, err := b.gateway(fmt.Sprintf("buses: { a: { port: %s } }\ndevices: { d: { bus: a, address: 1, unit: 1, max_age: 1h } }", line.slave.Name()),
		fmt.Sprintf("{ port: %s, baud: 9600 }", port.Name()))
	if err != nil {
		return err
	}
	defer s.stop()
	if err := master.SetReadDeadline(time.Now().Add(b.length + time.Minute)); err != nil && !errors.Is(err, os.ErrNoDeadline) {
		return err
	}
	time.Sleep(time.Second) // for the port to open

	question, reply := testbed.Bytes(testbed.RTU("01 03 0000 000A")), make([]byte, 25)
	var delays []time.Duration
	for start := time.Now(); time.Since(start) < b.length; {
		sent := time.Now()
		if _, err := master.Write(question); err != nil {
			return err
		}
		if _, err := io.ReadFull(master, reply[:1]); err != nil {
			return err
		}
		delays = append(delays, time.Since(sent))
		if _, err := io.ReadFull(master, reply[1:]); err != nil {
			return err
		}
		time.Sleep(line.limit(len(reply)))
	}
	over := median(delays) - line.silence
	b.report("A cached reply to a serial master, 9600 baud", millis(over)+" after the silence", "0 to 1 ms", over <= time.Millisecond && slices.Min(delays) >= line.silence,
		fmt.Sprintf("the silence is %s; the earliest of %d came after %s", millis(line.silence), len(delays), millis(slices.Min(delays))))
	return nil
}
