package serialbus

import (
	"errors"
	"io"
	"net"
	"slices"
	"testing"
	"time"

	"github.com/busloom/busloom/internal/testbed"
)

// answerLate lets the first request time out, and answers it, in two parts and
// with the wrong value, around the arrival of the second.
func answerLate(t *testing.T, port string, receive func() []byte, send func([]byte), halves bool) {
	t.Helper()
	l := Open(Config{Port: port}, Options{})
	defer l.Close()
	replyTo := func(request []byte, value string) []byte {
		return slices.Concat(request[:2], testbed.Bytes("0000 0005 01 03 02"+value))
	}
	r := read(RTU, false)
	r.Device.Timeout = 10 * time.Millisecond
	if _, err := l.Do(t.Context(), r); !errors.Is(err, ErrNoReply) {
		t.Fatalf("an unanswered request got %v", err)
	}
	first := receive()
	if got := testbed.Hex(first[2:]); got != "00 00 00 06 01 03 00 00 00 01" {
		t.Errorf("the request was % X", first)
	}
	late := replyTo(first, "DEAD")
	if halves {
		send(late[:4])
		late = late[4:]
	}
	go func() {
		second := receive()
		send(late)
		send(replyTo(second, "0007"))
	}()
	r.Device.Timeout = testbed.Patience
	if reply, err := l.Do(t.Context(), r); testbed.Hex(reply) != "03 02 00 07" {
		t.Errorf("the second request got % X, %v", reply, err)
	}
}

func TestModbusTCPMatchesTransactionIDs(t *testing.T) {
	listener, err := new(net.ListenConfig).Listen(t.Context(), "tcp", "127.0.0.1:0")
	if err != nil {
		t.Fatal(err)
	}
	defer listener.Close()
	var conn net.Conn
	answerLate(t, "modbus-tcp://"+listener.Addr().String(), func() []byte {
		if conn == nil {
			conn, _ = listener.Accept()
		}
		request := make([]byte, 12)
		_, _ = io.ReadFull(conn, request)
		return request
	}, func(reply []byte) { _, _ = conn.Write(reply) }, true)
	_ = conn.Close()
}

func TestModbusUDPMatchesTransactionIDs(t *testing.T) {
	conn, err := new(net.ListenConfig).ListenPacket(t.Context(), "udp", "127.0.0.1:0")
	if err != nil {
		t.Fatal(err)
	}
	defer conn.Close()
	var peer net.Addr
	answerLate(t, "modbus-udp://"+conn.LocalAddr().String(), func() []byte {
		request := make([]byte, 12)
		_, peer, _ = conn.ReadFrom(request)
		return request
	}, func(reply []byte) { _, _ = conn.WriteTo(reply, peer) }, false)
}
