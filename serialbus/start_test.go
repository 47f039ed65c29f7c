package serialbus

import (
	"context"
	"errors"
	"slices"
	"testing"
	"testing/synctest"
	"time"

	"github.com/busloom/busloom/internal/testbed"
)

// start starts a read, and returns where each call of its done puts the error.
func start(ctx context.Context, t *testing.T, l *Line) <-chan error {
	t.Helper()
	calls := make(chan error, 2)
	if err := l.Start(ctx, read(RTU, false), func(_ []byte, err error) { calls <- err }); err != nil {
		t.Fatal(err)
	}
	return calls
}

func expectOneCall(t *testing.T, calls <-chan error, want error) {
	t.Helper()
	time.Sleep(time.Minute)
	if len(calls) != 1 {
		t.Fatalf("done was called %d times", len(calls))
	}
	if err := <-calls; !errors.Is(err, want) {
		t.Errorf("done got %v, want %v", err, want)
	}
}

func TestDoneMayStartTheNextRequest(t *testing.T) {
	withLine(t, always("01 03 02 00 01 79 84"), func(t *testing.T, l *Line, _ *testbed.Line) {
		replies := make(chan string, 3)
		var next func([]byte, error)
		next = func(reply []byte, err error) {
			if replies <- testbed.Hex(reply); err != nil || len(replies) == cap(replies) || l.Start(t.Context(), read(RTU, false), next) != nil {
				close(replies)
			}
		}
		if err := l.Start(t.Context(), read(RTU, false), next); err != nil {
			t.Fatal(err)
		}
		time.Sleep(time.Second)
		var got []string
		for reply := range replies {
			got = append(got, reply)
		}
		if !slices.Equal(got, slices.Repeat([]string{"03 02 00 01"}, 3)) {
			t.Errorf("got %q", got)
		}
	})
}

func TestDoneIsCalledOnceHoweverARequestEnds(t *testing.T) {
	for name, c := range map[string]struct {
		end  func(*Line, context.CancelFunc)
		want error
	}{
		"unanswered": {func(*Line, context.CancelFunc) {}, ErrNoReply},
		"cancelled":  {func(_ *Line, cancel context.CancelFunc) { cancel() }, context.Canceled},
		"closed":     {func(l *Line, _ context.CancelFunc) { l.Close() }, ErrPortDown},
	} {
		t.Run(name, func(t *testing.T) {
			withLine(t, always(""), func(t *testing.T, l *Line, _ *testbed.Line) {
				ctx, cancel := context.WithCancel(t.Context())
				defer cancel()
				calls := start(ctx, t, l)
				c.end(l, cancel)
				expectOneCall(t, calls, c.want)
			})
		})
	}
}

// A hangingPort's driver holds each write until it is let go.
type hangingPort struct {
	*testbed.Line
	letGo chan struct{}
}

func (p hangingPort) Write(b []byte) error {
	<-p.letGo
	return p.Line.Write(b)
}

func TestDoneIsCalledOnceWhenAStuckWriteReturnsAfterAll(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		p := hangingPort{testbed.NewLine(always("01 03 02 00 01 79 84")), make(chan struct{})}
		l := Open(Config{Port: "test"}, Options{Open: func(Config) (Port, error) { return p, p.Open(9600) }})
		defer l.Close()
		sent, waiting := start(t.Context(), t, l), start(t.Context(), t, l)
		time.Sleep(time.Minute)
		close(p.letGo)
		expectOneCall(t, sent, ErrPortDown)
		expectOneCall(t, waiting, ErrPortDown)
	})
}
