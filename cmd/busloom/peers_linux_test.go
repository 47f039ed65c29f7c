package main

import (
	"errors"
	"fmt"
	"net"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/simonvetter/modbus"

	"github.com/busloom/busloom/internal/testbed"
)

func TestMbpollAsClient(t *testing.T) {
	t.Parallel()
	testbed.Need(t, "mbpoll", "mbpoll", "-V")
	slave := &testbed.Slave{Address: 1}
	g := runConfig(t, onAnyPort+`
buses: { a: { port: `+testbed.NewPty(t, slave.Respond).Path+`, timeout: 30s } }
devices: { m: { bus: a, address: 1, points: { set: { at: holding.5, type: int16, scale: 0.1 } } } }
map: [{ at: 40001, from: m.set }, { at: 30001, from: m.input.1, count: 2 }, { at: 00001, from: m.coil.0, count: 3 }]`)
	host, port, _ := net.SplitHostPort(g.address)
	mbpoll := func(flags string, values ...string) outcome {
		return execute(t, slices.Concat([]string{"mbpoll", "-1", "-o", "10", "-p", port}, strings.Fields(flags), []string{host}, values)...)
	}
	mbpoll("-t 3 -c 2").want(t, 0, "[1]: 1001 [2]: 1002")
	mbpoll("-t 4:float -B").want(t, 0, "[1]: 100.5")
	mbpoll("-t 4:float -B", "5.1").want(t, 0, "Written 1")
	mbpoll("-t 0", "1", "0", "1").want(t, 0, "Written 3")
	mbpoll("-t 0 -c 3").want(t, 0, "[1]: 1 [2]: 0 [3]: 1")
	mbpoll("-t 3 -r 9").want(t, 1, "Illegal data address")
	if got := slave.Register(5); got != 51 {
		t.Errorf("the slave got %d, want 51", got)
	}
}

func TestPymodbusAsSlave(t *testing.T) {
	const python = "/usr/bin/python3" // Debian's own, which has Debian's modules
	for _, protocol := range []string{"rtu", "ascii"} {
		t.Run(protocol, func(t *testing.T) {
			t.Parallel()
			testbed.Need(t, "python3-pymodbus and python3-serial-asyncio", python, "-c", "import pymodbus, serial_asyncio")
			testbed.Need(t, "socat", "socat", "-V")
			dir := t.TempDir()
			ours, theirs := filepath.Join(dir, "ours"), filepath.Join(dir, "theirs")
			testbed.Start(t, dir, "socat", "pty,raw,echo=0,link="+ours, "pty,raw,echo=0,link="+theirs)
			testbed.Eventually(t, "socat's ptys", func() bool { _, err := os.Stat(theirs); return err == nil })
			slave := testbed.Start(t, ".", python, "testdata/slave.py", theirs, protocol)
			testbed.Eventually(t, "pymodbus", func() bool { return strings.Contains(slave.Stdout.String(), "ready") })

			g := runConfig(t, onAnyPort+`
buses: { a: { port: `+ours+`, protocol: `+protocol+`, timeout: 30s } }
devices: { m: { bus: a, address: 7, unit: 9, points: { t: { at: input.0, type: float32, order: CDAB } } } }
map:
  - { at: input.0, from: m.t, type: int16, scale: 10 }
  - { at: input.1, from: m.discrete.0, count: 16, type: bits }
  - { at: input.2, from: m.coil.0, count: 16, type: bits }
  - { at: holding.0, from: m.holding.2, count: 20 }
  - { at: coil.0, from: m.coil.0, count: 16 }`)
			c := g.client(1)
			must(t, c.WriteCoils(1, []bool{true, false, true}))
			must(t, c.WriteCoil(15, true))
			wantRegisters(t, c, modbus.INPUT_REGISTER, 0, 217, 0x5555, 0x800A)
			must(t, c.WriteRegisters(0, []uint16{1, 2}))
			must(t, c.WriteRegister(2, 3))
			wantRegisters(t, g.client(9), modbus.HOLDING_REGISTER, 1, 101, 1, 2, 3, 105)
			if _, err := c.ReadRegister(19, modbus.HOLDING_REGISTER); !errors.Is(err, modbus.ErrIllegalDataAddress) {
				t.Errorf("a register that the slave lacks gave %v", err)
			}
		})
	}
}

func TestSer2netAsSerialServer(t *testing.T) {
	t.Parallel()
	testbed.Need(t, "ser2net", "/usr/sbin/ser2net", "-v")
	line := testbed.NewPty(t, (&testbed.Slave{Address: 1}).Respond, (&testbed.Slave{Address: 2, ASCII: true}).Respond, testbed.Table(map[string]string{
		"#03\r": ">+0021.7+0000.0+0000.0+0000.0+0408.3\r", "#120\r": ">000002FE\r",
	}))
	address := freeAddress(t)
	config := writeFile(t, filepath.Join(t.TempDir(), "ser2net.yaml"), fmt.Sprintf(
		"connection: &line\n  accepter: tcp,%s\n  connector: serialdev(nouucplock),%s,9600n81,local\n", strings.Replace(address, ":", ",", 1), line.Path))
	g := runConfig(t, onAnyPort+`
buses: { a: { port: "tcp://`+address+`", timeout: 30s } }
devices:
  a: { bus: a, address: 1, max_age: 0 }
  b: { bus: a, address: 2, protocol: ascii }
  c: { bus: a, address: 3, protocol: zlg, profile: rsm-5502, options: { sensor: pt, format: engineering } }
  d: { bus: a, address: 0x12, profile: adam-4080 }
map:
  - { at: holding.5, from: a.holding.5 }
  - { at: holding.6, from: b.holding.6 }
  - { at: holding.7, from: c.ai.0, type: int16, scale: 10 }
  - { at: holding.8, from: d.counter.0 }`)
	c := g.client(1)
	for range 2 {
		awaitRead(t, c, modbus.ErrGWPathUnavailable)
		server := testbed.Start(t, ".", "/usr/sbin/ser2net", "-n", "-d", "-c", config)
		awaitRead(t, c, nil)
		wantRegisters(t, c, modbus.HOLDING_REGISTER, 5, 1005, 2006, 217, 0, 766)
		must(t, server.Process.Kill())
	}
}

// registers is a simonvetter/modbus server's memory, whose register n holds 1000 + n.
type registers struct{ modbus.RequestHandler }

func (registers) HandleHoldingRegisters(r *modbus.HoldingRegistersRequest) (values []uint16, err error) {
	if r.UnitId != 4 {
		return nil, modbus.ErrServerDeviceFailure
	}
	for i := range r.Quantity {
		values = append(values, 1000+r.Addr+i)
	}
	return values, nil
}

func TestModbusTCPLinkToAnotherServer(t *testing.T) {
	t.Parallel()
	address := freeAddress(t)
	g := runConfig(t, onAnyPort+`buses: { a: { port: "modbus-tcp://`+address+`", timeout: 30s, passthrough: 4-5 } }`)
	c := g.client(4)
	for range 2 {
		awaitRead(t, c, modbus.ErrGWPathUnavailable)
		server, err := modbus.NewServer(&modbus.ServerConfiguration{URL: "tcp://" + address}, registers{})
		must(t, err)
		must(t, server.Start())
		awaitRead(t, c, nil)
		must(t, c.WriteRegister(1, 2))
		awaitRead(t, g.client(5), modbus.ErrServerDeviceFailure)
		must(t, server.Stop())
	}
}

func TestModbusTCPLinkToAnotherBusloom(t *testing.T) {
	t.Parallel()
	far := runConfig(t, onAnyPort+"buses: { a: { port: "+testbed.NewPty(t, (&testbed.Slave{Address: 1}).Respond).Path+", timeout: 30s, passthrough: 1 } }")
	near := runConfig(t, onAnyPort+`
buses: { a: { port: "modbus-tcp://`+far.address+`", timeout: 30s } }
devices: { there: { bus: a, address: 1 }, absent: { bus: a, address: 2 } }
map:
  - { at: input.0, from: there.holding.5 }
  - { at: input.1, from: absent.holding.5, on_fail: 9 }
  - { at: input.2, from: there.online }
  - { at: input.3, from: absent.online }`)
	wantRegisters(t, near.client(1), modbus.INPUT_REGISTER, 0, 1005, 9, 1, 0)
}
