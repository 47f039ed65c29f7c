package gateway

import (
	"fmt"
	"net"
	"runtime"
	"strings"
	"testing"
	"testing/synctest"
	"time"
	"weak"

	"github.com/busloom/busloom/internal/testbed"
)

func TestReloadKeepsClientsAndUnchangedLines(t *testing.T) {
	withRig(t, meter("max_age: 1h", "at: holding.10, from: m.holding.10"), func(r *rig) {
		r.slave()
		c, barred := r.connect(), r.connectFrom("192.0.2.1")
		c.expect(read10, "03 02 03 F2")

		moved := meter("timeout: 1s", "at: holding.10, from: m.holding.11")
		r.load("server: { allow: 127.0.0.1 }\n" + strings.ReplaceAll(strings.Replace(moved, "{ a:", "{ renamed:", 1), "bus: a", "bus: renamed"))
		c.expect(read10, "03 02 03 F3")
		barred.expect(read10, closed)
		if n := r.a.Opens(); n != 1 {
			t.Errorf("an unchanged port was opened %d times", n)
		}

		r.load(strings.Replace(moved, "port: A", "port: A, baud: 19200", 1))
		c.expect(write10, written)
		if n := r.a.Opens(); n != 2 {
			t.Errorf("after a change of baud rate the port was opened %d times in all", n)
		}

		r.b.Respond((&testbed.Slave{Address: 1}).Respond)
		r.load(strings.Replace(moved, "port: A", "port: B", 1))
		c.expect(read10, "03 02 03 F3")
	})
}

func TestReloadKeepsWritesAndOwedRepliesInForce(t *testing.T) {
	config := meter("max_age: 1h, retries: 0", "at: holding.10, from: m.holding.10", "at: holding.20, from: m.holding.20")
	withRig(t, config, func(r *rig) {
		s, c := r.slave(), r.connect()
		c.expect(read10, "03 02 03 F2")
		c.send(write10)
		time.Sleep(ms)
		r.load(config)
		c.receive()
		c.expect(read10, "03 02 00 07")

		r.a.Respond(testbed.Delayed(400*ms, s.Respond))
		c.expect(read20, "83 0B")
		r.a.Respond(testbed.Delayed(250*ms, s.Respond))
		r.load(strings.Replace(config, "from: m.holding.20", "from: m.holding.21", 1))
		c.expect(read20, "03 02 03 FD")
	})
}

func TestFailedReloadChangesNothing(t *testing.T) {
	parse := func(listen string) *Config {
		config, err := ParseConfig("test.yaml", fmt.Appendf(nil, "server: { listen: %s }\n%s", listen, twenty))
		if err != nil {
			t.Fatal(err)
		}
		return config
	}
	g, err := Start(parse("127.0.0.1:0"), Options{Simulate: true})
	if err != nil {
		t.Fatal(err)
	}
	defer g.Close()
	taken, err := new(net.ListenConfig).Listen(t.Context(), "tcp", "127.0.0.1:0")
	if err != nil {
		t.Fatal(err)
	}
	defer taken.Close()

	before, address := g.config.Load(), g.Addrs()[0].String()
	err = g.Reload(parse(fmt.Sprintf("[%s, %s]", address, taken.Addr())))
	if err == nil || !strings.Contains(err.Error(), "no other program has the port") || g.config.Load() != before || len(g.Addrs()) != 1 {
		t.Fatalf("a reload onto a port in use gave %v and the addresses %v", err, g.Addrs())
	}
	conn, err := new(net.Dialer).DialContext(t.Context(), "tcp", address)
	if err != nil {
		t.Fatalf("after a failed reload: %v", err)
	}
	_ = conn.Close()
}

func TestIdleConnectionDoesNotKeepAFormerConfig(t *testing.T) {
	withRig(t, twenty, func(r *rig) {
		r.slave()
		c := r.connect()
		for range 2 { // from the line, then from the cache
			c.expect(read10, "03 02 03 F2")
		}
		c.expect(write10, written)
		former := weak.Make(r.g.config.Load().Map)
		r.load(twenty)
		r.connect().expect(read10, "03 02 00 07")
		synctest.Wait()
		for range 3 {
			runtime.GC()
		}
		if former.Value() != nil {
			t.Error("the former map is still in memory")
		}
	})
}
