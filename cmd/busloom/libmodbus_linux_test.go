package main

import (
	"errors"
	"fmt"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"github.com/simonvetter/modbus"

	"github.com/busloom/busloom/internal/testbed"
)

// startLibmodbus puts a libmodbus slave on a port. Its register n holds 1000 + n.
func startLibmodbus(t *testing.T, port string, address int, need time.Duration) {
	t.Helper()
	program := filepath.Join(t.TempDir(), "slave")
	testbed.Need(t, "libmodbus-dev and gcc", "cc", "-I/usr/include/modbus", "-o", program, "testdata/slave.c", "-lmodbus")
	slave := testbed.Start(t, ".", program, port, fmt.Sprint(address), fmt.Sprint(need.Milliseconds()))
	testbed.Eventually(t, "the libmodbus slave", func() bool { return strings.Contains(slave.Stdout.String(), "ready") })
}

func TestSlowLibmodbusSlave(t *testing.T) {
	t.Parallel()
	for _, flags := range [][]string{nil, {"--timeout", "300ms"}} {
		t.Run(fmt.Sprint(flags), func(t *testing.T) {
			t.Parallel()
			line := testbed.NewHub(t, 2)
			startLibmodbus(t, line[0], 1, 500*time.Millisecond)
			c := start(t, append([]string{"run", "--port", line[1], "--listen", "127.0.0.1:0"}, flags...)...).client(1)
			register, served := uint16(0), 0
			testbed.Eventually(t, "eight values", func() bool {
				register += 10
				if value, err := c.ReadRegister(register, modbus.HOLDING_REGISTER); err == nil {
					if served++; value != 1000+register {
						t.Fatalf("register %d was read as %d", register, value)
					}
				}
				return served == 8
			})
		})
	}
}

func TestLibmodbusSlaveBesideADeadUnit(t *testing.T) {
	t.Parallel()
	line := testbed.NewHub(t, 2)
	startLibmodbus(t, line[0], 1, 0)
	g := start(t, "run", "--port", line[1], "--listen", "127.0.0.1:0")
	live, dead, failed := g.client(1), g.client(2), 0
	for round := range uint16(6) {
		if _, err := dead.ReadRegister(10, modbus.HOLDING_REGISTER); !errors.Is(err, modbus.ErrGWTargetFailedToRespond) {
			t.Fatalf("the dead unit gave %v", err)
		}
		var err error
		if round%2 == 1 {
			err = live.WriteRegister(20, round)
		} else if value, failure := live.ReadRegister(10+round, modbus.HOLDING_REGISTER); failure != nil {
			err = failure
		} else if value != 1010+round {
			t.Fatalf("register %d was read as %d", 10+round, value)
		}
		if err != nil {
			failed++
		}
		time.Sleep(time.Second)
	}
	// A machine that stalls can cost one; a line that ignores the slave's habit costs most.
	if failed > 1 {
		t.Errorf("%d of 6 requests to the live unit failed", failed)
	}
}

func TestFlagsInPlaceOfAConfig(t *testing.T) {
	t.Parallel()
	request, reply := testbed.RTU("01 03 0000 0001"), testbed.RTU("01 03 0002 1781")
	line := testbed.NewPty(t, testbed.Table(map[string]string{request: request + reply}))
	g := start(t, "run", "--port", line.Path, "--listen", "127.0.0.1:0", "--timeout", "30s", "--retries", "0", "--echo", "--lenient")
	conn := dial(t, g.address)
	_, _ = conn.Write(testbed.Bytes("0001 0000 0006 01 03 0000 0001"))
	got := make([]byte, 32)
	if n, err := conn.Read(got); testbed.Hex(got[:n]) != "00 01 00 00 00 06 01 03 00 02 17 81" {
		t.Errorf("got % X, %v", got[:n], err)
	}
	start(t, "run", "--port", testbed.NewPty(t).Path, "--listen", "127.0.0.1:0", "--rs485").awaitLog("no RS-485 direction control")
	busloom(t, "run", "--port", line.Path, "--retries", "11").want(t, 2, `--retries: "11" is not a whole number from 0 to 10`)
	busloom(t, "run", "-c", "plant.yaml", "--lenient").want(t, 2, "--lenient is for running without a config")
}
