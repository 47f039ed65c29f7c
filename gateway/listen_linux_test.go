package gateway

import (
	"net"
	"syscall"
	"testing"

	"golang.org/x/sys/unix"
)

func TestClientsGetKeepalive(t *testing.T) {
	l, err := listen(endpoint{modbusService, "127.0.0.1:0"})
	if err != nil {
		t.Fatal(err)
	}
	defer l.stop()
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
