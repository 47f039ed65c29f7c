package serialbus

import (
	"testing"
	"testing/synctest"
	"time"

	"github.com/busloom/busloom/internal/testbed"
)

// A countingPort counts how often input wakes its line.
type countingPort struct {
	*testbed.Line
	wakings int
}

func (p *countingPort) Read(b []byte, timeout time.Duration) (int, error) {
	n, err := p.Line.Read(b, timeout)
	p.wakings += min(n, 1)
	return n, err
}

func TestPollDozesThroughItsReplyAndLosesNoTime(t *testing.T) {
	const baud, character = 100_000, 100 * time.Microsecond
	want := "03 14 0001 0002 0003 0004 0005 0006 0007 0008 0009 000A"
	var byteByByte []testbed.Piece
	for i, b := range testbed.Bytes(testbed.RTU("01 " + want)) {
		byteByByte = append(byteByByte, testbed.Piece{After: time.Millisecond + time.Duration(i)*character, Data: []byte{b}})
	}
	read := func(priority Priority) (wakings int, took time.Duration) {
		synctest.Test(t, func(t *testing.T) {
			p := &countingPort{Line: testbed.NewLine(func([]byte) []testbed.Piece { return byteByByte })}
			line := Open(Config{Port: "A", Baud: baud}, Options{Open: func(Config) (Port, error) { return p, p.Open(baud) }})
			defer line.Close()
			start := time.Now()
			reply, err := line.Do(t.Context(), Request{Device: Device{Protocol: RTU, Address: 1, Timeout: time.Second}, Data: testbed.Bytes("03 0000 000A"), Priority: priority})
			if string(reply) != string(testbed.Bytes(want)) {
				t.Errorf("got % X, %v", reply, err)
			}
			wakings, took = p.wakings, time.Since(start)
		})
		return wakings, took
	}
	clientWakings, clientTime := read(Read)
	pollWakings, pollTime := read(Poll)
	if clientWakings != len(byteByByte) || pollWakings > 4 || pollTime != clientTime {
		t.Errorf("a client's read took %d wakings and %v, a poll %d and %v", clientWakings, clientTime, pollWakings, pollTime)
	}
}
