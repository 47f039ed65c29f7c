package server

import (
	"log/slog"
	"net"
	"strings"
	"testing"

	"go.uber.org/goleak"

	"github.com/busloom/busloom/gateway/internal/service"
	"github.com/busloom/busloom/internal/config"
	"github.com/busloom/busloom/internal/testbed"
)

// Most of the server's behaviour is tested through the whole gateway, in package gateway.

func TestMain(m *testing.M) { goleak.VerifyTestMain(m) }

var discard = slog.New(slog.DiscardHandler)

// A panicky answerer panics at once for unit 8, and for unit 9 once it may wait.
// To all others it gives their request back.
type panicky struct{}

func (panicky) Needs(uint8, []byte) service.Needs { return service.Everything }

func (panicky) Serves(uint8) bool { return true }

func (panicky) Answer(r service.Request, dst []byte) ([]byte, error) {
	switch {
	case r.Unit == 9 && !r.MayWait:
		return nil, service.ErrMustWait
	case r.Unit >= 8:
		panic("in the plant")
	}
	return append(dst, r.PDU...), nil
}

// fromLoopback gives a pipe an address.
type fromLoopback struct{ net.Conn }

func (fromLoopback) RemoteAddr() net.Addr { return &net.TCPAddr{IP: net.IPv4(127, 0, 0, 1)} }

func TestPanicInAConnectionIsContained(t *testing.T) {
	checked, err := config.Parse("test.yaml", []byte("buses: { a: { port: A, passthrough: 1 } }"))
	if err != nil {
		t.Fatal(err)
	}
	var log testbed.Output
	s := New(panicky{}, slog.New(slog.NewTextHandler(&log, nil)))
	s.Load(checked.Server)
	defer s.Close()
	for unit, want := range map[string]string{"08": "", "09": "", "01": "00 01 00 00 00 02 01 07"} {
		ours, theirs := net.Pipe()
		s.Admit(fromLoopback{theirs}, checked.Server.Listen[0].Endpoint)
		_, _ = ours.Write(testbed.Bytes("0001 0000 0002" + unit + "07"))
		reply := make([]byte, 16)
		if n, _ := ours.Read(reply); testbed.Hex(reply[:n]) != want {
			t.Errorf("unit %s gave % X, want %q", unit, reply[:n], want)
		}
		_ = ours.Close()
	}
	if n := strings.Count(log.String(), "panic in a connection"); n != 2 {
		t.Errorf("%d panics were logged, want 2", n)
	}
}
