package gateway

import (
	"slices"
	"strings"
	"testing"
	"testing/synctest"
	"time"

	"github.com/busloom/busloom/internal/testbed"
)

const (
	onUDP     = "listen: [127.0.0.1:502, modbus-udp://127.0.0.1:502]"
	readADU   = "00 07 00 00 00 06 " + read10
	answerADU = "00 07 00 00 00 05 " + value10
)

func (m master) exchange(request string) string {
	m.send(testbed.Bytes(request))
	return testbed.Hex(m.await(time.Second))
}

func TestModbusUDP(t *testing.T) {
	withRig(t, "server: { "+onUDP+", allow: 127.0.0.0/8, allow_write: 127.0.0.1 }\n"+twenty, func(r *rig) {
		r.slave()
		m := r.udpMaster("127.0.0.1", 1)
		for _, c := range [][2]string{
			{readADU, answerADU},
			{readADU + " 00", ""}, {readADU + " " + readADU, ""}, {readADU[:len(readADU)-3], ""}, {"", ""}, {rtu(read10), ""},
			{"0007 0000 0003 01 83 02", ""}, {readADU + strings.Repeat("00", 2000), ""},
			{readADU, answerADU},
			{"0008 0000 0006 02 03 000A 0001", "00 08 00 00 00 03 02 83 0A"},
			{"0009 0000 0006 " + write10, "00 09 00 00 00 06 " + write10},
		} {
			if got := m.exchange(c[0]); got != c[1] {
				t.Errorf("%.60s got %q, want %q", c[0], got, c[1])
			}
		}
		if got := r.udpMaster("127.0.0.2", 1).exchange("0009 0000 0006 " + write10); got != "00 09 00 00 00 03 01 86 01" {
			t.Errorf("a peer that may not write got %s", got)
		}
		if got := r.udpMaster("192.0.2.1", 1).exchange(readADU); got != "" {
			t.Errorf("a peer that is not allowed got %s", got)
		}
	})
}

func TestWriteThatUDPRepeatsIsCarriedOutOnce(t *testing.T) {
	withRig(t, "server: { "+onUDP+" }\n"+twenty, func(r *rig) {
		r.a.Respond(testbed.Queueing(200*ms, (&testbed.Slave{Address: 1}).Respond))
		m := r.udpMaster("127.0.0.1", 1)
		m.send(testbed.Bytes("0009 0000 0006 " + write10))
		time.Sleep(100 * ms)
		m.exchange("0009 0000 0006 " + write10)
		time.Sleep(time.Second)
		r.wantRequests(rtu(write10))
	})
}

func TestDatagramThatIsNotOneSerialFrameIsDropped(t *testing.T) {
	forWays(t, ways[4:], "", func(r *rig, m frameMaster, _ way) {
		r.slave()
		request := testbed.Bytes(m.frame(read10))
		for _, bad := range [][]byte{request[:5], request[5:], slices.Concat(request, request), slices.Concat(request, []byte{0}), slices.Concat([]byte{0}, request), nil} {
			m.send(bad)
			if got := m.hear(time.Second); got != silence {
				r.t.Errorf("% X got %s", bad, got)
			}
			m.expect(read10, value10)
		}
	})
}

func TestUDPPeersAreBoundedAndDisplaceNoConnection(t *testing.T) {
	withRig(t, "server: { "+onUDP+", max_clients: 8 }\n"+twenty, func(r *rig) {
		r.slave()
		c := r.connect()
		c.expect(read10, "03 02 03 F2")
		for n := range 1000 {
			if got := r.udpMaster("127.0.0.1", 1+n).exchange(readADU); got != answerADU {
				t.Fatalf("peer %d got %s", n, got)
			}
		}
		c.expect(read10, "03 02 03 F2")
		if s := (monitor{r.g}).Snapshot(); len(s.Clients) != 9 || s.Requests != 1002 {
			t.Errorf("%d clients are remembered, and %d requests counted", len(s.Clients), s.Requests)
		}
		time.Sleep(2 * time.Minute)
		synctest.Wait()
		if n := len(monitor{r.g}.Snapshot().Clients); n != 1 {
			t.Errorf("after two minutes %d clients are remembered", n)
		}
	})
}

func TestListenersSettingsReachItsConnections(t *testing.T) {
	withRig(t, twenty, func(r *rig) {
		r.slave()
		c := r.connect()
		c.expect(write10, written)
		r.load("server: { listen: { port: 0.0.0.0:5020, read_only: true, units: 1 } }\n" + twenty)
		c.expect(write10, "86 01")
		c.expect(read10, "03 02 00 07")
		c.expect("09 03 00 0A 00 01", "83 0A")
		r.load("server: { listen: modbus-udp://127.0.0.1:5020 }\n" + twenty)
		synctest.Wait()
		c.expect(read10, closed)
	})
}
