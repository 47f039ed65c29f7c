package logs_test

import (
	"io"
	"log/slog"
	"net"
	"strings"
	"testing"
	"time"

	"go.uber.org/goleak"

	"github.com/busloom/busloom/gateway"
	"github.com/busloom/busloom/internal/testbed"
)

func TestMain(m *testing.M) { goleak.VerifyTestMain(m) }

const writes = 20

// writeAndClose runs a gateway that logs every write and frame, from Start to Close.
func writeAndClose(t *testing.T, log io.Writer) {
	config, err := gateway.ParseConfig("test.yaml", []byte(`
server: { listen: 127.0.0.1:0, request_timeout: 1m }
buses: { a: { port: A, baud: 115200, timeout: 30s } }
devices: { m: { bus: a, address: 1 } }
map: [{ at: holding.0, from: m.holding.0 }]`))
	if err != nil {
		t.Fatal(err)
	}
	g, err := gateway.Start(config, gateway.Options{Logger: slog.New(slog.NewTextHandler(log, nil)), Simulate: true, Trace: true, LogWrites: true})
	if err != nil {
		t.Fatal(err)
	}
	defer g.Close()
	conn, err := new(net.Dialer).DialContext(t.Context(), "tcp", g.Addrs()[0].String())
	if err != nil {
		t.Fatal(err)
	}
	defer conn.Close()
	_ = conn.SetDeadline(time.Now().Add(testbed.Patience))
	const request = "00 01 00 00 00 06 01 06 00 00 00 07"
	for range writes {
		reply := make([]byte, 12)
		_, _ = conn.Write(testbed.Bytes(request)) // the read fails too
		if _, err := io.ReadFull(conn, reply); testbed.Hex(reply) != request {
			t.Fatalf("the write got % X, %v", reply, err)
		}
	}
}

func TestGatewayServesAndClosesWhileItsLoggerBlocks(t *testing.T) {
	unread, log := io.Pipe()
	defer unread.Close()
	rescue := time.AfterFunc(testbed.Patience, func() { _ = unread.Close() })
	writeAndClose(t, log)
	if !rescue.Stop() {
		t.Error("the gateway waited for its logger")
	}
}

func TestCloseLeavesNothingUnlogged(t *testing.T) {
	var log testbed.Output
	writeAndClose(t, &log)
	if n := strings.Count(log.String(), "outcome=done"); n != writes {
		t.Errorf("%d writes were logged %d times:\n%s", writes, n, &log)
	}
}
