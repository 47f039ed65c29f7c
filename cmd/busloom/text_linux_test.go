package main

import (
	"net"
	"testing"

	"github.com/simonvetter/modbus"

	"github.com/busloom/busloom/internal/testbed"
)

func TestScaleOnAPty(t *testing.T) {
	t.Parallel()
	scale := testbed.Table(map[string]string{"SI\r\n": "S S     100.00 g\r\n"})
	busloom(t, "send", "--port", testbed.NewPty(t, scale).Path, "--timeout", "30s", "--protocol", "text", `SI\r\n`).want(t, 0, `S S 100.00 g\r\n`)

	g := runConfig(t, onAnyPort+`
buses: { a: { port: `+testbed.NewPty(t, scale).Path+`, timeout: 30s } }
devices: { scale: { bus: a, profile: mt-sics } }
map: [{ at: input.0, from: scale.weight, type: int16 }, { at: input.1, from: scale.stable }]`)
	wantRegisters(t, g.client(1), modbus.INPUT_REGISTER, 0, 100, 1)
}

func TestStreamFromASerialServer(t *testing.T) {
	t.Parallel()
	server, err := new(net.ListenConfig).Listen(t.Context(), "tcp", "127.0.0.1:0")
	must(t, err)
	defer server.Close()
	go func() {
		for range 5 {
			link, err := server.Accept()
			if err != nil {
				return
			}
			defer link.Close()
			_, _ = link.Write([]byte("6.8,N,A*1A\r\n$WIMWV,350.0,R,16.8,N,A*1A\r\n")) // a failure shows in the read
		}
	}()
	g := runConfig(t, onAnyPort+`
buses: { a: { port: "tcp://`+server.Addr().String()+`", timeout: 30s } }
devices: { wind: { bus: a, profile: nmea-wind, max_age: 1h } }
map: [{ at: input.0, from: wind.speed, type: int16, scale: 10 }, { at: input.1, from: wind.online }]`)
	wantRegisters(t, g.client(1), modbus.INPUT_REGISTER, 0, 168, 1)
}
