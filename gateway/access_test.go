package gateway

import (
	"fmt"
	"log/slog"
	"strings"
	"testing"

	"github.com/busloom/busloom/internal/testbed"
)

// changing has a request for every function that can change something.
var changing = []string{
	"05 00 00 FF 00", "06 00 00 00 01", "0F 00 00 00 01 01 01", "10 00 00 00 01 02 00 01",
	"15 09 06 00 04 00 07 00 01 06 AF", "16 00 00 FF FF 00 00", "17 00 00 00 01 00 00 00 01 02 00 01",
	"08 00 01 00 00", "08 00 04 00 00", "08 00 0A 00 00", "08 00 14 00 00", "2B 0D 00", "41 00", "64",
}

func refusal(pdu string, code int) string {
	return fmt.Sprintf("%02X %02X", testbed.Bytes(pdu)[0]|0x80, code)
}

func TestClientThatMayNotWriteChangesNothing(t *testing.T) {
	for _, server := range []string{"read_only: true", "allow_write: [192.0.2.1, 2001:db8::/32]", "allow_write: []"} {
		config := "server: { " + server + " }\n" + strings.Replace(twenty, "port: A", "port: A, broadcast: true", 1)
		withRig(t, config, func(r *rig) {
			r.slave()
			c := r.connectFrom("192.0.2.2")
			for _, unit := range []string{"01 ", "09 ", "00 "} {
				for _, pdu := range changing {
					c.expect(unit+pdu, refusal(pdu, 1))
				}
			}
			r.wantRequests()
			c.expect(read10, "03 02 03 F2")
			c.expect("09 03 00 0A 00 01", "03 02 03 F2")
		})
	}
}

func TestReadOnlyDeviceIsNotWrittenByAnyPath(t *testing.T) {
	config := strings.NewReplacer("port: A", "port: A, broadcast: true, passthrough: 1", "unit: 9", "unit: 9, read_only: true").Replace(twenty)
	withRig(t, "server: { unit: 5 }\n"+config, func(r *rig) {
		c := r.connect()
		for _, pdu := range changing {
			c.expect("09 "+pdu, refusal(pdu, 2))
			c.expect("01 "+pdu, refusal(pdu, 2))
		}
		c.expect("05 06 00 00 00 01", "86 02")
		c.expect("00 06 00 00 00 01", "86 02")
		r.wantRequests()
	})
}

func TestAllowLists(t *testing.T) {
	withRig(t, "server: { allow: [192.0.2.0/24, '2001:db8::1'], allow_write: 192.0.2.1 }\n"+twenty, func(r *rig) {
		r.slave()
		for host, want := range map[string]string{
			"192.0.2.1": written, "::ffff:192.0.2.1": written, "192.0.2.2": "86 01", "2001:db8::1": "86 01",
			"192.0.3.1": closed, "127.0.0.1": closed,
		} {
			r.connectFrom(host).expect(write10, want)
		}
		r.wantLog("not in server.allow")
	})
}

func TestWritesAreLogged(t *testing.T) {
	config := meter("unit: 9, points: { set: { at: holding.0, type: int16, scale: 0.1, range: [0, 10] } }", "at: holding.0, from: m.set")
	withRig(t, "server: { log_writes: true, allow_write: 192.0.2.1 }\n"+config, func(r *rig) {
		r.slave()
		r.level.Set(slog.LevelError) // which must not cancel what was asked for
		c := r.connectFrom("192.0.2.1")
		for range 7 { // more than a summary would let through
			c.ask("01 10 00 00 00 02 04 40 A3 33 33")
		}
		c.ask("01 10 00 00 00 02 04 42 48 00 00")
		c.ask("09 05 00 03 FF 00")
		r.connectFrom("192.0.2.2").ask("09 41 AB")
		r.wantLog(`value=50 outcome="exception 03 (illegal data value): m.set: the value is outside the point's range, which is `)
		r.wantLog(`unit=9 target="coil.3 of m" value=1 outcome=done`)
		r.wantLog(`client=192.0.2.2:50000 unit=9 target="function 65 of m" value=AB outcome="exception 01 (illegal function)"`)
		if n := strings.Count(r.log.String(), `client=192.0.2.1:50000 unit=1 target="holding.0 (m.set)" value=5.1 outcome=done`); n != 7 {
			t.Errorf("7 writes were logged %d times:\n%s", n, &r.log)
		}
	})
}
