package serialbus

import (
	"bytes"
	"context"
	"errors"
	"slices"
	"strings"
	"testing"
	"testing/synctest"
	"time"

	"go.uber.org/goleak"

	"github.com/busloom/busloom/internal/testbed"
)

// Most of the line's behaviour is tested through the whole gateway, in package gateway.

func TestMain(m *testing.M) { goleak.VerifyTestMain(m) }

// withLine runs a test in virtual time, on a line with modules behind it.
func withLine(t *testing.T, modules testbed.Responder, test func(*testing.T, *Line, *testbed.Line)) {
	t.Helper()
	synctest.Test(t, func(t *testing.T) {
		port := testbed.NewLine(modules)
		l := Open(Config{Port: "test"}, Options{Open: func(Config) (Port, error) { return port, port.Open(9600) }})
		defer l.Close()
		test(t, l, port)
	})
}

func always(frame string) testbed.Responder {
	return func([]byte) []testbed.Piece { return testbed.Say(frame) }
}

// read asks address 1 for one value.
func read(p Protocol, checksum bool) Request {
	r := Request{Device: Device{Protocol: p, Address: 1, Checksum: checksum, Timeout: 100 * time.Millisecond}, Data: testbed.Bytes("03 0000 0001")}
	if !p.Modbus() {
		r.Data, r.Accept = []byte("#010"), func(reply []byte) bool { return len(reply) == len(">+0265.9") && reply[0] == '>' }
	}
	return r
}

func TestBytesSuggestTheCause(t *testing.T) {
	for _, c := range []struct {
		request     Request
		reply, want string
	}{
		{read(RTU, false), "", "check the address"},
		{read(RTU, false), "01 03 02 00 01 84 79", "two bytes reversed"},
		{read(RTU, false), "01 03 02 00 01 79 85", "fail their checksum"},
		{read(RTU, false), "F8 E6 98 1E 80", "check the baud rate"},
		{read(ASCII, false), ":0103020001F8\r\n", "fail their checksum"},
		{read(ADAM, false), "", "if the device has its checksum on, set checksum: true"},
		{read(ADAM, true), "", "set checksum: false"},
		{read(ADAM, false), ">+0265.99D\r", "ends in a checksum; set checksum: true"},
		{read(ADAM, true), ">+0265.9\r", "has no checksum; set checksum: false"},
		{read(ZLG, false), ">7FFF\r", "check the profile and its options"},
	} {
		withLine(t, always(c.reply), func(t *testing.T, l *Line, _ *testbed.Line) {
			_, err := l.Do(t.Context(), c.request)
			if hint := l.Health(c.request.Device).Hint; !errors.Is(err, ErrNoReply) || !strings.Contains(hint, c.want) {
				t.Errorf("%q gave %v and the hint %q, want %q", c.reply, err, hint, c.want)
			}
		})
	}
}

func TestFullQueueTurnsAwayOnlyItsOwnKind(t *testing.T) {
	withLine(t, always("01 03 02 00 01 79 84"), func(t *testing.T, l *Line, _ *testbed.Line) {
		for range maxQueued {
			go func() { _, _ = l.Do(t.Context(), read(RTU, false)) }()
		}
		synctest.Wait()
		if _, err := l.Do(t.Context(), read(RTU, false)); !errors.Is(err, ErrBusy) {
			t.Errorf("one request too many got %v", err)
		}
		other := read(RTU, false)
		other.Client = "other"
		if _, err := l.Do(t.Context(), other); err != nil {
			t.Errorf("another client got %v", err)
		}
	})
}

func TestCancelledRequestIsNotSent(t *testing.T) {
	withLine(t, always(""), func(t *testing.T, l *Line, port *testbed.Line) {
		ctx, cancel := context.WithTimeout(t.Context(), time.Millisecond) // shorter than the silence
		defer cancel()
		_, err := l.Do(ctx, read(RTU, false))
		time.Sleep(time.Second)
		if !errors.Is(err, context.DeadlineExceeded) || len(port.Heard()) > 0 {
			t.Errorf("got %v, and the line carried %q", err, port.Requests())
		}
	})
}

func TestBadRequestsAreRefused(t *testing.T) {
	withLine(t, always(""), func(t *testing.T, l *Line, port *testbed.Line) {
		good := read(RTU, false).Device
		for _, r := range []Request{{}, {Device: good}, {Device: good, Data: []byte{3, 0}}, {Device: Device{Protocol: RTU}, Data: []byte{7}}} {
			if _, err := l.Do(t.Context(), r); err == nil || len(port.Heard()) > 0 {
				t.Errorf("%+v gave %v", r, err)
			}
		}
		l.Close()
		if _, err := l.Do(t.Context(), read(RTU, false)); !errors.Is(err, ErrPortDown) {
			t.Errorf("a closed line gave %v", err)
		}
	})
}

// fuzzReplies checks that whatever arrives, in whatever pieces, the wait ends in
// time and a reply is accepted only if its intact frame was among the bytes.
func fuzzReplies(f *testing.F, r Request, frame func(reply []byte) string, seeds ...string) {
	for _, seed := range seeds {
		f.Add(testbed.Bytes(seed), uint8(3))
	}
	f.Fuzz(func(t *testing.T, in []byte, size uint8) {
		var pieces []testbed.Piece
		for piece := range slices.Chunk(in, 1+int(size)) {
			pieces = append(pieces, testbed.Piece{After: time.Duration(len(pieces)) * 7 * time.Millisecond, Data: piece})
		}
		withLine(t, func([]byte) []testbed.Piece { return pieces }, func(t *testing.T, l *Line, _ *testbed.Line) {
			start := time.Now()
			reply, err := l.Do(t.Context(), r)
			switch {
			case errors.Is(err, ErrPortDown), time.Since(start) > 3*time.Second:
				t.Errorf("%v after %v", err, time.Since(start))
			case err != nil:
			case r.Device.Protocol == RTU && !bytes.Contains(in, testbed.Bytes(frame(reply))),
				r.Device.Protocol != RTU && !strings.Contains(strings.ToUpper(string(in)), strings.ToUpper(frame(reply))):
				t.Errorf("% X was accepted", reply)
			}
		})
	})
}

func FuzzRTU(f *testing.F) {
	frame := func(pdu []byte) string { return testbed.RTU("01" + testbed.Hex(pdu)) }
	fuzzReplies(f, read(RTU, false), frame, "01 03 02 00 01 79 84", "FF 01 83 02 C0 F1", "01 03 00 00 00 01 84 0A 02 2B 0E 01 01 00 00 01 00 01 41")
}

func FuzzVendorRTU(f *testing.F) {
	r := read(RTU, false)
	r.Data = []byte{0x41, 7}
	fuzzReplies(f, r, func(pdu []byte) string { return testbed.RTU("01" + testbed.Hex(pdu)) }, testbed.RTU("01 41 DE AD")+"FF")
}

func FuzzASCII(f *testing.F) {
	frame := func(pdu []byte) string { return testbed.ASCII("01" + testbed.Hex(pdu)) }
	fuzzReplies(f, read(ASCII, false), frame, ":0103020001F9\r\n", ":01:0183027A\r\n")
}

func FuzzText(f *testing.F) {
	fuzzReplies(f, read(ADAM, true), func(reply []byte) string { return testbed.Summed(string(reply)) }, ">+0265.99D\r", "#010B4\r>+02?01A0\r")
}
