package gateway

import (
	"fmt"
	"net"
	"net/netip"
	"os"
	"slices"
	"sync"
	"time"

	"github.com/busloom/busloom/internal/testbed"
)

// These are the rig's masters beside its Modbus TCP clients.

// A memoryUDP is a UDP socket in memory.
type memoryUDP struct {
	net.PacketConn
	in      chan datagram
	changed chan struct{}

	mu       sync.Mutex
	deadline time.Time
	peers    map[string]chan []byte
}

type datagram struct {
	data []byte
	from net.Addr
}

func newMemoryUDP() *memoryUDP {
	return &memoryUDP{in: make(chan datagram, 1024), changed: make(chan struct{}, 1), peers: map[string]chan []byte{}}
}

func (m *memoryUDP) LocalAddr() net.Addr { return &net.UDPAddr{IP: net.IPv4(127, 0, 0, 1), Port: 502} }
func (m *memoryUDP) Close() error        { return nil }

func (m *memoryUDP) SetReadDeadline(t time.Time) error {
	m.mu.Lock()
	defer m.mu.Unlock()
	m.deadline = t
	select {
	case m.changed <- struct{}{}:
	default:
	}
	return nil
}

func (m *memoryUDP) ReadFrom(b []byte) (int, net.Addr, error) {
	for {
		m.mu.Lock()
		wait := time.Until(m.deadline)
		m.mu.Unlock()
		select {
		case d := <-m.in:
			return copy(b, d.data), d.from, nil
		case <-time.After(wait):
			return 0, nil, os.ErrDeadlineExceeded
		case <-m.changed:
		}
	}
}

func (m *memoryUDP) WriteTo(b []byte, to net.Addr) (int, error) {
	m.mu.Lock()
	defer m.mu.Unlock()
	select {
	case m.peers[to.String()] <- slices.Clone(b):
	default:
	}
	return len(b), nil
}

// A master sends bytes, and takes what comes back.
type master struct {
	send    func([]byte)
	replies chan []byte
}

// udpMaster returns a master at an address.
func (r *rig) udpMaster(host string, number int) master {
	from, socket := net.UDPAddrFromAddrPort(netip.AddrPortFrom(netip.MustParseAddr(host), uint16(number))), r.udp
	m := master{func(data []byte) { socket.in <- datagram{data, from} }, make(chan []byte, 16)}
	socket.mu.Lock()
	defer socket.mu.Unlock()
	socket.peers[from.String()] = m.replies
	return m
}

// serialMaster returns the master on the line of the serial listener.
func (r *rig) serialMaster() master {
	m := master{func(data []byte) { r.master.Inject(testbed.Piece{Data: data}) }, make(chan []byte, 16)}
	r.master.Respond(func(reply []byte) []testbed.Piece {
		m.replies <- reply
		return nil
	})
	return m
}

// socketMaster returns a master of serial frames on a connection to the first listener.
func (r *rig) socketMaster() master {
	c := r.connectDeaf("127.0.0.1")
	m := master{func(data []byte) { _, _ = c.to.Write(data) }, make(chan []byte, 16)}
	go func() {
		for {
			reply := make([]byte, 600)
			n, err := c.from.Read(reply)
			if err != nil {
				return
			}
			m.replies <- reply[:n]
		}
	}()
	return m
}

// await returns the next reply, or nil if none comes in time.
func (m master) await(patience time.Duration) []byte {
	select {
	case reply := <-m.replies:
		return reply
	case <-time.After(patience):
		return nil
	}
}

// A frameMaster sends RTU or ASCII frames. Its requests and replies are an address
// and a PDU in hex.
type frameMaster struct {
	master
	*rig
	frame func(body string) string
}

const silence = "silence"

func (m frameMaster) say(body string) { m.send(testbed.Bytes(m.frame(body))) }

func (m frameMaster) hear(patience time.Duration) string {
	reply := m.await(patience)
	if reply == nil {
		return silence
	}
	if body := testbed.Unframe(reply, reply[0] == ':' && reply[len(reply)-1] == '\n'); body != nil {
		return testbed.Hex(body)
	}
	return fmt.Sprintf("the broken frame %q", reply)
}

// expect checks a request's reply, and returns how long it took.
func (m frameMaster) expect(request, want string) time.Duration {
	m.t.Helper()
	start := time.Now()
	m.say(request)
	if got := m.hear(2 * time.Second); got != want {
		m.t.Errorf("%s got %s, want %s", request, got, want)
	}
	return time.Since(start)
}
