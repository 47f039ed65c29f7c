package main

import (
	"errors"
	"fmt"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/simonvetter/modbus"

	"github.com/busloom/busloom/internal/testbed"
)

// plantBehind returns a config with the given server keys, in front of an ADAM
// module and an RTU slave. Input registers 0 and 1 hold 7211 and 7257.
func plantBehind(t *testing.T, server string) string {
	t.Helper()
	line := testbed.NewPty(t, (&testbed.Slave{Address: 1}).Respond, testbed.Table(map[string]string{
		"#21\r": ">+7.2111+7.2567+7.3125+7.1000+7.4712+7.2555+7.1234+7.5678\r",
	}))
	line.Forget()
	return "server: { request_timeout: 1m, " + server + ` }
buses: { a: { port: ` + line.Path + `, timeout: 30s } }
devices: { adam: { bus: a, address: 0x21, profile: adam-4017, max_age: 1h }, m: { bus: a, address: 1 } }
map:
  - { at: input.0, from: adam.ai, type: int16, scale: 1000 }
  - { at: holding.0, from: m.holding.0, count: 10 }
  - { at: coil.0, from: m.coil.0, count: 3 }`
}

// serveOn starts a gateway that also has a listener for serial frames, and returns where that is.
func serveOn(t *testing.T, port, protocol string) (where string) {
	t.Helper()
	g := runConfig(t, plantBehind(t, fmt.Sprintf("listen: [127.0.0.1:0, { port: %q, protocol: %s, reply_within: 1m }]", port, protocol)))
	if strings.HasPrefix(port, "/") {
		g.awaitLog(`"port open" listener=` + regexp.QuoteMeta(port))
		return port
	}
	return g.awaitLog(`serving Modbus \w+ over .* listen=(\S+)`)[1]
}

func TestMbpollAsSerialMaster(t *testing.T) {
	t.Parallel()
	testbed.Need(t, "mbpoll", "mbpoll", "-V")
	line := testbed.NewHub(t, 2)
	serveOn(t, line[0], "rtu")
	mbpoll := func(flags string, values ...string) outcome {
		return execute(t, slices.Concat([]string{"mbpoll", "-m", "rtu", "-b", "9600", "-P", "none", "-1", "-o", "10"}, strings.Fields(flags), line[1:], values)...)
	}
	mbpoll("-t 3 -c 2").want(t, 0, "[1]: 7211 [2]: 7257")
	mbpoll("-t 4", "7", "8").want(t, 0, "Written 2")
	mbpoll("-t 4 -c 3").want(t, 0, "[1]: 7 [2]: 8 [3]: 1002")
	mbpoll("-t 0", "1").want(t, 0, "Written 1")
	mbpoll("-t 3 -r 99").want(t, 1, "Illegal data address")
	mbpoll("-t 3 -a 2 -o 0.3").want(t, 1, "timed out")
}

func TestPymodbusAsMaster(t *testing.T) {
	const python = "/usr/bin/python3" // Debian's own, which has Debian's modules
	for _, c := range []struct{ protocol, over string }{{"rtu", "a line"}, {"ascii", "a line"}, {"rtu", "tcp"}} {
		t.Run(c.protocol+" over "+c.over, func(t *testing.T) {
			t.Parallel()
			testbed.Need(t, "python3-pymodbus and python3-serial-asyncio", python, "-c", "import pymodbus, serial_asyncio")
			var where string
			if c.over == "tcp" {
				where = serveOn(t, "tcp://127.0.0.1:0", c.protocol)
			} else {
				line := testbed.NewHub(t, 2)
				serveOn(t, line[0], c.protocol)
				where = line[1]
			}
			execute(t, python, testdata(t, "master.py"), c.protocol, where).want(t, 0,
				"levels [7211, 7257] registers [7, 8, 9, 1003] coils [True, False, True] exception 2")
		})
	}
}

func open(t *testing.T, config modbus.ClientConfiguration) *modbus.ModbusClient {
	t.Helper()
	config.Timeout = testbed.Patience
	c, err := modbus.NewClient(&config)
	must(t, err)
	must(t, c.Open())
	t.Cleanup(func() { _ = c.Close() })
	return c
}

func readsAndWrites(t *testing.T, c *modbus.ModbusClient) {
	t.Helper()
	wantRegisters(t, c, modbus.INPUT_REGISTER, 0, 7211, 7257)
	must(t, c.WriteRegisters(0, []uint16{7, 8}))
	must(t, c.WriteRegister(2, 9))
	wantRegisters(t, c, modbus.HOLDING_REGISTER, 0, 7, 8, 9, 1003)
	if _, err := c.ReadRegister(99, modbus.HOLDING_REGISTER); !errors.Is(err, modbus.ErrIllegalDataAddress) {
		t.Errorf("an unmapped register gave %v", err)
	}
}

func TestSimonvetterAsMaster(t *testing.T) {
	for theirs, ours := range map[string]string{"rtuovertcp": "tcp", "rtuoverudp": "udp", "udp": "modbus-udp"} {
		t.Run(theirs, func(t *testing.T) {
			t.Parallel()
			listener := ours + "://127.0.0.1:0"
			if ours != "modbus-udp" {
				listener = `{ port: "` + listener + `", reply_within: 1m }`
			}
			g := runConfig(t, plantBehind(t, "listen: ["+listener+"]"))
			readsAndWrites(t, open(t, modbus.ClientConfiguration{URL: theirs + "://" + g.address}))
		})
	}
}

func TestUDPBusToAnotherBusloom(t *testing.T) {
	t.Parallel()
	far := serveOn(t, "udp://127.0.0.1:0", "rtu")
	readsAndWrites(t, runConfig(t, onAnyPort+`buses: { a: { port: "udp://`+far+`", timeout: 30s, passthrough: 1 } }`).client(1))
}

func TestLineSharedWithALibmodbusSlave(t *testing.T) {
	t.Parallel()
	line := testbed.NewHub(t, 3)
	serveOn(t, line[0], "rtu")
	startLibmodbus(t, line[1], 2, 0)
	c := open(t, modbus.ClientConfiguration{URL: "rtu://" + line[2], Speed: 115200, StopBits: 1})
	for i := range uint16(500) {
		must(t, c.SetUnitId(1))
		wantRegisters(t, c, modbus.INPUT_REGISTER, 0, 7211, 7257)
		must(t, c.SetUnitId(2))
		if i%2 == 0 { // the other slave's data is a write to us
			must(t, c.WriteRawBytes(100, testbed.Bytes(testbed.RTU("01 06 0000 0007"))))
		} else {
			wantRegisters(t, c, modbus.HOLDING_REGISTER, 99, 1099, 0x0106, 0, 7, 0xC808, 1104)
		}
		if t.Failed() {
			t.Fatalf("in round %d", i)
		}
	}
	must(t, c.SetUnitId(1))
	wantRegisters(t, c, modbus.HOLDING_REGISTER, 0, 1000)
}
