package serialbus

import (
	"testing"
	"time"
)

func TestTransactionTimeCountsTheFraming(t *testing.T) {
	line := Config{Baud: 10_000} // a character takes 1 ms, and the two silences 7 ms
	for _, c := range []struct {
		device         Device
		request, reply int
		frames         string
	}{
		{Device{Protocol: RTU}, 5, 4, "\x01\x03\x00\x00\x00\x01\x84\x0A" + "\x01\x03\x02\x03\xE8\xB8\xFA"},
		{Device{Protocol: ASCII}, 5, 4, ":010300000001FB\r\n" + ":01030203E80F\r\n"},
		{Device{Protocol: ADAM}, 4, 9, "$012\r" + "!01400600\r"},
		{Device{Protocol: ADAM, Checksum: true}, 4, 9, "$012B7\r" + "!01400640B0\r"},
		{Device{Protocol: Text}, 4, 3, "SI\r\n" + "5\r\n"},
	} {
		if got, want := line.TransactionTime(c.device, c.request, c.reply), time.Duration(len(c.frames)+7)*time.Millisecond; got != want {
			t.Errorf("%q takes %v, not %v", c.frames, want, got)
		}
	}
}
