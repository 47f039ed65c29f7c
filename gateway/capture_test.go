package gateway

import (
	"fmt"
	"os/exec"
	"strings"
	"testing"
	"time"

	"github.com/busloom/busloom/internal/testbed"
)

// tshark returns fields of a capture's packets, a line each.
func tshark(t *testing.T, capture string, fields ...string) string {
	t.Helper()
	testbed.Need(t, "tshark", "tshark", "--version")
	args := []string{"-n", "-r", "-", "-T", "fields", "-E", "separator=;"}
	for _, field := range fields {
		args = append(args, "-e", field)
	}
	cmd := exec.CommandContext(t.Context(), "tshark", args...)
	cmd.Stdin = strings.NewReader(strings.TrimPrefix(capture, "200 "))
	out, err := cmd.Output()
	if err != nil {
		t.Fatal(err)
	}
	return string(out)
}

func TestWiresharkDecodesTheCapture(t *testing.T) {
	var empty, capture string
	withRig(t, fmt.Sprintf(`server: { listen: ["[::1]:502", /dev/ttyS1] }`+watched, "retries: 0"), func(r *rig) {
		empty = r.fetch("/api/v1/traffic.pcapng")
		r.a.Respond(slaveAt(2))
		c := r.connectFrom("::1")
		c.expect(readPump, "03 02 07 DA")
		time.Sleep(ms)
		c.expect("01 06 000A 0007", "06 00 0A 00 07")
		time.Sleep(ms)
		onALine[0].master(r).expect(read10, "01 03 02 00 07")
		time.Sleep(ms)
		c.expect(readMeter, "83 0B")
		c.finish()
		capture = r.fetch("/api/v1/traffic.pcapng")
	})
	if got := tshark(t, empty, "frame.number"); got != "" {
		t.Errorf("an empty capture has the packets %q", got)
	}
	const want = `listener [::1]:502;1;3;;;;;
bus north;2;3;;;;;
bus north;2;3;2;10;2010;;
listener [::1]:502;1;3;1;10;2010;;
listener [::1]:502;1;6;;;;;
bus north;2;6;;;;;
bus north;2;6;6;;;;
listener [::1]:502;1;6;5;;;;
listener /dev/ttyS1;1;3;;;;;
bus north;2;3;;;;;
bus north;2;3;10;10;7;;
listener /dev/ttyS1;1;3;9;10;7;;
listener [::1]:502;1;3;;;;;
bus north;1;3;;;;;
bus north;;;;;;;
listener [::1]:502;1;3;;;;11;
`
	got := tshark(t, capture, "frame.interface_name", "mbtcp.unit_id", "modbus.func_code", "modbus.request_frame",
		"modbus.regnum16", "modbus.regval_uint16", "modbus.exception_code", "_ws.malformed")
	if got != want {
		t.Errorf("tshark decodes\n%s\nwant\n%s", got, want)
	}
	notes := tshark(t, capture, "frame.comment")
	for _, want := range []string{"pump | reply | " + rtu("02 03 02 07 DA"), "meter | timeout | no valid reply in time"} {
		if !strings.Contains(notes, want) {
			t.Errorf("the comments lack %q:\n%s", want, notes)
		}
	}
}
