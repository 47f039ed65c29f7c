package gateway

import (
	"context"
	"errors"
	"fmt"
	"math"
	"strings"
	"testing"
	"time"

	"github.com/busloom/busloom/internal/testbed"
	"github.com/busloom/busloom/mapping"
	"github.com/busloom/busloom/serialbus"
)

func (r *rig) wantValues(name, want string) {
	r.t.Helper()
	if values, err := r.g.Read(r.t.Context(), name); fmt.Sprint(values) != want {
		r.t.Errorf("%s is %v (%v), want %s", name, values, err, want)
	}
}

func TestReadAndWriteFromGo(t *testing.T) {
	withOptions(t, Options{LogWrites: true}, strings.Replace(oven(""), "oven.do", "oven.do, invert: true", 1), func(r *rig) {
		r.play("#01\r", ">+0021.7+0000.0-0003.5+0000.0+0408.3\r", "@01DI\r", "!0100000\r", "@01DO02\r", "!01\r", "@01DI\r", "!0100200\r", "@01DO03\r", "!01\r")
		r.wantValues("oven.ai", "[21.7 0 -3.5 0 408.3]")
		r.wantValues("oven.ai.4", "[408.3]")
		r.connect().expect("01 04 00 00 00 01", "04 02 00 D9") // from the same cache
		if err := errors.Join(r.g.Write(r.t.Context(), "oven.do", 0, 1), r.g.Write(r.t.Context(), "oven.do.0", 1)); err != nil {
			t.Error(err)
		}
		r.wantLog(`client="this program" target=oven.do value="0 1" outcome=done`)
	})
}

func TestFaultIsNaNAndNoSubstituteIsAValue(t *testing.T) {
	const points = "max_age: 0, points: { t: { at: input.0, count: 2, type: int16, scale: 0.01, faults: 0x8000 } }"
	withRig(t, meter(points, "at: input.0, from: m.t, type: int16, on_fault: 0, on_fail: 5"), func(r *rig) {
		r.a.Respond(always(rtu("01 04 04 8000 0003")))
		r.wantValues("m.t", "[NaN 0.03]")
		r.a.Respond(nil)
		if values, err := r.g.Read(r.t.Context(), "m.t"); !errors.Is(err, serialbus.ErrNoReply) {
			t.Errorf("a dead device gave %v, %v", values, err)
		}
	})
}

func TestErrorsOfReadAndWriteCanBeToldApart(t *testing.T) {
	const points = "points: { set: { at: holding.0, count: 2, type: int16, range: [0, 10] }, t: { at: input.0, type: int16 }, spare: { at: input.5, type: int16 } }"
	config := meter(points, "at: holding.0, from: m.set", "at: input.0, from: m.t", "at: coil.0, from: m.holding.9, bit: 0")
	withRig(t, config, func(r *rig) {
		ctx := r.t.Context()
		cancelled, cancel := context.WithCancel(ctx)
		cancel()
		read := func(name string) error { _, err := r.g.Read(ctx, name); return err }
		want := func(got, want error) {
			t.Helper()
			if !errors.Is(got, want) {
				t.Errorf("got %v, want %v", got, want)
			}
		}
		for _, name := range []string{"", "m", "m.spare", "m.set.2", "m.set.x", "n.set"} {
			want(read(name), mapping.ErrUnmapped)
		}
		want(r.g.Write(ctx, "m.t", 1), mapping.ErrReadOnly)
		want(r.g.Write(ctx, "m.holding.9", 1), mapping.ErrReadOnly)
		want(r.g.Write(ctx, "m.set", 1), mapping.ErrPartial)
		want(r.g.Write(ctx, "m.set", 1, 11), mapping.ErrRange)
		want(r.g.Write(ctx, "m.set.0", math.NaN()), mapping.ErrRange)
		want(r.g.Write(cancelled, "m.set.0", 1), context.Canceled)
		r.wantRequests()

		r.a.Respond(testbed.Table(map[string]string{rtu("01 04 0000 0001"): rtu("01 84 02")}))
		want(read("m.t"), serialbus.Exception(2))
		want(r.g.Write(ctx, "m.set.0", 1), serialbus.ErrNoReply)
		r.load("server: { read_only: true }\n" + config)
		want(r.g.Write(ctx, "m.set.0", 1), mapping.ErrReadOnly)
		r.a.Plug(false)
		time.Sleep(2 * time.Second)
		want(read("m.t"), serialbus.ErrPortDown)
		r.g.Close()
		want(read("m.t"), serialbus.ErrPortDown)
	})
}
