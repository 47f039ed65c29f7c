package server

import (
	"fmt"
	"runtime/debug"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/busloom/busloom/gateway/internal/plant"
	"github.com/busloom/busloom/gateway/internal/service"
	"github.com/busloom/busloom/gateway/internal/sim"
	"github.com/busloom/busloom/internal/config"
	"github.com/busloom/busloom/serialbus"

	"github.com/busloom/busloom/internal/testbed"
	"github.com/busloom/busloom/internal/wire/modbus"
)

// cachedConn returns a connection to a gateway with so many devices of 100
// registers, and a read of ten of them that is in the cache.
func cachedConn(t testing.TB, devices int) (*pipeline, modbus.ADU) {
	var buses, declared, rules strings.Builder
	for i := range devices {
		if i%31 == 0 {
			fmt.Fprintf(&buses, "  b%d: { port: p%[1]d, baud: 921600, timeout: 1m }\n", i/31)
		}
		fmt.Fprintf(&declared, "  d%d: { bus: b%d, address: %d, max_age: 1h, points: { t: { at: input.0, count: 100, type: int16, scale: 0.1 } } }\n", i, i/31, 1+i%31)
		fmt.Fprintf(&rules, "  - { at: input.%d, from: d%d.t, type: int16, scale: 10 }\n", 100*i, i)
	}
	checked, err := config.Parse("test.yaml", fmt.Appendf(nil, "buses:\n%sdevices:\n%smap:\n%s", &buses, &declared, &rules))
	if err != nil {
		t.Fatal(err)
	}
	var modules sim.Plant
	modules.Update(checked)
	p := plant.New(plant.Options{Log: discard, Line: serialbus.Options{Open: modules.Open}})
	p.Load(checked)
	t.Cleanup(p.Close)
	s := New(p, discard)
	s.Load(checked.Server)

	c := &pipeline{client: s.newClient(&checked.Server.Listen[0], nil)}
	t.Cleanup(c.drop)
	r := modbus.ADU{Unit: 1, PDU: testbed.Bytes(fmt.Sprintf("04 %04X 00 0A", 100*(devices/2)))}
	if _, err := p.Answer(service.Request{Unit: 1, PDU: r.PDU, Arrived: time.Now(), MayWait: true, Presence: service.Forever}, nil); err != nil {
		t.Fatal(err)
	}
	return c, r
}

func BenchmarkCachedRead(b *testing.B) {
	for _, devices := range []int{1, 496} {
		b.Run(fmt.Sprintf("devices=%d", devices), func(b *testing.B) {
			c, request := cachedConn(b, devices)
			now := time.Now()
			var replies []byte
			b.ReportAllocs()
			for b.Loop() {
				replies = c.take(request, now, replies[:0])
			}
		})
	}
}

func TestCachedReadAllocatesNothing(t *testing.T) {
	if build, _ := debug.ReadBuildInfo(); slices.Contains(build.Settings, debug.BuildSetting{Key: "-race", Value: "true"}) {
		t.Skip("the race detector makes pools lose what they hold")
	}
	c, request := cachedConn(t, 1)
	now := time.Now()
	replies := make([]byte, 0, 300)
	if n := testing.AllocsPerRun(100, func() { replies = c.take(request, now, replies[:0]) }); n != 0 || len(replies) != 29 {
		t.Errorf("a cached read made %v allocations and the reply % X", n, replies)
	}
}
