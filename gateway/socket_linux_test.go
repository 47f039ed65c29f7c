package gateway

import (
	"bytes"
	"errors"
	"io"
	"net"
	"syscall"
	"testing"
	"time"

	"golang.org/x/sys/unix"

	"github.com/busloom/busloom/gateway/internal/server"
	"github.com/busloom/busloom/internal/testbed"
)

func TestClientsGetKeepalive(t *testing.T) {
	l, err := server.ListenTCP("127.0.0.1:0")
	if err != nil {
		t.Fatal(err)
	}
	defer l.Close()
	client, err := new(net.Dialer).DialContext(t.Context(), "tcp", l.Addr().String())
	if err != nil {
		t.Fatal(err)
	}
	defer client.Close()
	socket, err := l.Accept()
	if err != nil {
		t.Fatal(err)
	}
	defer socket.Close()

	var on, idle int
	raw, _ := socket.(syscall.Conn).SyscallConn()
	_ = raw.Control(func(fd uintptr) {
		on, _ = unix.GetsockoptInt(int(fd), unix.SOL_SOCKET, unix.SO_KEEPALIVE)
		idle, _ = unix.GetsockoptInt(int(fd), unix.IPPROTO_TCP, unix.TCP_KEEPIDLE)
	})
	if on != 1 || idle != 30 {
		t.Errorf("keepalive is %d, after %d s; want 1, after 30", on, idle)
	}
}

// simulated starts a gateway on a real socket, and returns the way to connect to it.
func simulated(t *testing.T) (dial func() *net.TCPConn) {
	t.Helper()
	config, err := ParseConfig("test.yaml", []byte("server: { listen: 127.0.0.1:0, request_timeout: 1m }\n"+meter("max_age: 1h, timeout: 1m", "at: holding.0, from: m.holding.0, count: 125")))
	if err != nil {
		t.Fatal(err)
	}
	g, err := Start(config, Options{Simulate: true})
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(g.Close)
	return func() *net.TCPConn {
		conn, err := net.DialTCP("tcp", nil, g.Addrs()[0].(*net.TCPAddr))
		if err != nil {
			t.Fatal(err)
		}
		t.Cleanup(func() { _ = conn.Close() })
		_ = conn.SetDeadline(time.Now().Add(testbed.Patience))
		return conn
	}
}

var readAll = testbed.Bytes("0001 0000 0006 01 03 0000 007D")

const readAllReply = 9 + 250

func TestFINInTheSameSegmentAsARequestIsNoticed(t *testing.T) {
	dial := simulated(t)
	for range 3 { // from the line, then from the cache
		conn := dial()
		raw, _ := conn.SyscallConn()
		_ = raw.Control(func(fd uintptr) { _ = unix.SetsockoptInt(int(fd), unix.IPPROTO_TCP, unix.TCP_CORK, 1) })
		_, _ = conn.Write(readAll)
		_ = conn.CloseWrite()
		if reply, err := io.ReadAll(conn); len(reply) != readAllReply || err != nil {
			t.Fatalf("got %d bytes and then %v, want a reply and the end", len(reply), err)
		}
	}
}

func TestRepliesThatOverfillTheSocketAllArrive(t *testing.T) {
	const requests = 60_000 // 15 MB of replies
	conn := simulated(t)()
	_, _ = conn.Write(readAll)
	first := make([]byte, readAllReply)
	if _, err := io.ReadFull(conn, first); err != nil {
		t.Fatal(err)
	}
	sent := make(chan error, 1)
	go func() {
		_, err := conn.Write(bytes.Repeat(readAll, requests))
		sent <- errors.Join(err, conn.CloseWrite())
	}()
	time.Sleep(200 * ms) // time for the socket to fill; the test holds without it too
	replies, err := io.ReadAll(conn)
	if err = errors.Join(err, <-sent); err != nil || !bytes.Equal(replies, bytes.Repeat(first, requests)) {
		t.Errorf("got %d bytes and %v, want %d replies", len(replies), err, requests)
	}
}
