package gateway

import (
	"encoding/binary"
	"fmt"
	"io"
	"log/slog"
	"math"
	"net"
	"net/http"
	"net/http/httptest"
	"net/netip"
	"slices"
	"strings"
	"testing"
	"testing/synctest"
	"time"

	"go.uber.org/goleak"

	"github.com/busloom/busloom/gateway/internal/web"
	"github.com/busloom/busloom/internal/config"
	"github.com/busloom/busloom/internal/port"
	"github.com/busloom/busloom/internal/testbed"
	"github.com/busloom/busloom/serialbus"
)

func TestMain(m *testing.M) { goleak.VerifyTestMain(m) }

// A rig is a whole gateway in a synctest bubble, where time is exact and free.
// Its clients and its two lines are in memory. The port B leads to line B, and any
// other to line A.
type rig struct {
	t      *testing.T
	g      *Gateway
	a, b   *testbed.Line
	master *testbed.Line // the line of every serial listener
	udp    *memoryUDP    // the socket of the latest UDP listener
	log    testbed.Output
	level  slog.LevelVar
	panics bool // the test causes one on purpose
}

// withRig runs a test on a gateway with the given config, whose lines are silent
// until the test puts modules on them.
func withRig(t *testing.T, source string, test func(*rig)) {
	t.Helper()
	withOptions(t, Options{}, source, test)
}

func withOptions(t *testing.T, options Options, source string, test func(*rig)) {
	t.Helper()
	synctest.Test(t, func(t *testing.T) {
		r := &rig{t: t, a: testbed.NewLine(), b: testbed.NewLine(), master: testbed.NewLine()}
		options.Logger = slog.New(slog.NewTextHandler(&r.log, &slog.HandlerOptions{Level: &r.level}))
		options.OpenPort = func(c serialbus.Config) (serialbus.Port, error) {
			line := r.a
			if strings.EqualFold(c.Port, "B") {
				line = r.b
			}
			return line, line.Open(c.Baud)
		}
		r.g = newGateway(options)
		r.g.server.OpenSerial = func(_ string, s port.Settings) (port.Port, error) { return r.master, r.master.Open(s.Baud) }
		r.g.server.ListenUDP = func(string) (net.PacketConn, error) {
			r.udp = newMemoryUDP()
			return r.udp, nil
		}
		defer r.wantNoPanic()
		defer r.g.Close()
		r.load(source)
		test(r)
	})
}

// wantNoPanic is needed because the gateway survives a panic, and only logs it.
func (r *rig) wantNoPanic() {
	if _, entry, found := strings.Cut(r.log.String(), `msg="panic in `); found && !r.panics {
		entry, _, _ = strings.Cut(entry, "\n")
		r.t.Errorf("panic in %s", entry)
	}
}

func (r *rig) load(source string) {
	r.t.Helper()
	c, err := config.Parse("test.yaml", []byte(source))
	if err == nil { // connections are handed to the server, and need no socket
		err = r.g.load(c, slices.DeleteFunc(endpointsOf(c), func(e config.Endpoint) bool { return e.Kind.Network() == "tcp" }))
	}
	if err != nil {
		r.t.Fatal(err)
	}
}

// play scripts line A: requests, each followed by its reply.
func (r *rig) play(steps ...string) { r.a.Respond(testbed.Playback(r.t, steps...)) }

// wantRequests checks all that line A has carried.
func (r *rig) wantRequests(want ...string) {
	r.t.Helper()
	if got := r.a.Requests(); !slices.Equal(got, want) {
		r.t.Errorf("the line carried\n%q, want\n%q", got, want)
	}
}

func (r *rig) wantLog(want string) {
	r.t.Helper()
	synctest.Wait()
	if !strings.Contains(r.log.String(), want) {
		r.t.Errorf("the log lacks %q:\n%s", want, &r.log)
	}
}

// fetch returns the status code and body of a route of the status server.
func (r *rig) fetch(path string) string {
	response := httptest.NewRecorder()
	web.Handler(monitor{r.g}).ServeHTTP(response, httptest.NewRequestWithContext(r.t.Context(), http.MethodGet, path, nil))
	return fmt.Sprint(response.Code, " ", response.Body)
}

// Pipes are the gateway's end of a connection in memory. Each direction is a
// pipe of its own, so that the client can close one.
type pipes struct {
	net.Conn // from the client
	out      net.Conn
	remote   net.Addr
}

func (s pipes) Write(b []byte) (int, error)        { return s.out.Write(b) }
func (s pipes) SetWriteDeadline(t time.Time) error { return s.out.SetWriteDeadline(t) }
func (s pipes) RemoteAddr() net.Addr               { return s.remote }
func (s pipes) Close() error                       { _ = s.out.Close(); return s.Conn.Close() }

// A client speaks Modbus TCP in hex: a request is a unit id and a PDU, and a
// reply is a PDU.
type client struct {
	t           *testing.T
	to, from    net.Conn
	replies     chan []byte // whole ADUs; closed with the connection
	transaction uint16
}

func (r *rig) connect() *client { return r.connectFrom("127.0.0.1") }

func (r *rig) connectFrom(host string) *client {
	c := r.connectDeaf(host)
	go c.listen()
	return c
}

// connectDeaf returns a client that does not read.
func (r *rig) connectDeaf(host string) *client {
	c := &client{t: r.t, replies: make(chan []byte, 1024)}
	s := pipes{remote: net.TCPAddrFromAddrPort(netip.AddrPortFrom(netip.MustParseAddr(host), 50000))}
	c.to, s.Conn = net.Pipe()
	c.from, s.out = net.Pipe()
	r.g.server.Admit(s, r.g.config.Load().Server.Listen[0].Endpoint)
	return c
}

func (c *client) listen() {
	defer close(c.replies)
	for {
		adu := make([]byte, 6, 260)
		if _, err := io.ReadFull(c.from, adu); err != nil {
			return
		}
		adu = adu[:6+int(adu[5])]
		if _, err := io.ReadFull(c.from, adu[6:]); err != nil {
			return
		}
		c.replies <- adu
	}
}

// frame puts a request into its envelope, with the next transaction id.
func (c *client) frame(request string) []byte {
	body := testbed.Bytes(request)
	c.transaction++
	return append([]byte{byte(c.transaction >> 8), byte(c.transaction), 0, 0, 0, byte(len(body))}, body...)
}

// send sends requests in one segment.
func (c *client) send(requests ...string) {
	var segment []byte
	for _, request := range requests {
		segment = append(segment, c.frame(request)...)
	}
	_, _ = c.to.Write(segment) // a closed connection shows in the replies
}

const closed = "the connection is closed"

func (c *client) receive() string {
	adu, open := <-c.replies
	if !open {
		return closed
	}
	return testbed.Hex(adu[7:])
}

func (c *client) ask(request string) string {
	c.send(request)
	return c.receive()
}

// expect checks a request's reply, and returns how long it took.
func (c *client) expect(request, want string) time.Duration {
	c.t.Helper()
	start := time.Now()
	if got := c.ask(request); got != want {
		c.t.Errorf("%s got %s, want %s", request, got, want)
	}
	return time.Since(start)
}

// expectFloats checks that a read gives these float32s, in order ABCD and to
// within a tolerance. NaN stands for a fault.
func (c *client) expectFloats(request string, tolerance float64, want ...float64) {
	c.t.Helper()
	reply := c.ask(request)
	var got []float64
	for data := range slices.Chunk(testbed.Bytes(reply)[2:], 4) {
		got = append(got, float64(math.Float32frombits(binary.BigEndian.Uint32(data))))
	}
	near := func(a, b float64) bool { return math.Abs(a-b) <= tolerance || math.IsNaN(a) && math.IsNaN(b) }
	if !slices.EqualFunc(got, want, near) {
		c.t.Errorf("%s got %v (%s), want %v", request, got, reply, want)
	}
}

// finish sends FIN, and goes on listening.
func (c *client) finish() { _ = c.to.Close() }

func between(t *testing.T, what string, got, low, high time.Duration) {
	t.Helper()
	if got < low || got > high {
		t.Errorf("%s took %v, want %v to %v", what, got, low, high)
	}
}
