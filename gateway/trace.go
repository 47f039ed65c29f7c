package gateway

import (
	"time"

	"github.com/busloom/busloom/internal/logs"
	"github.com/busloom/busloom/internal/traffic"
	"github.com/busloom/busloom/serialbus"
)

// trace keeps a line's frame, and logs it if Options.Trace is set.
func (g *Gateway) trace(f serialbus.Frame) {
	g.traffic.Add(f)
	if !g.options.Trace {
		return
	}
	d := traffic.Describe(&f)
	attrs := []any{"bus", d.Bus, "device", d.Device, "bytes", d.Bytes, "meaning", d.Meaning}
	if f.Kind != serialbus.Sent {
		attrs = append(attrs, "after", f.Elapsed.Round(10*time.Microsecond))
	}
	if d.Hint != "" {
		attrs = append(attrs, "hint", d.Hint)
	}
	logs.Always(g.options.Logger, d.Kind, attrs...)
}

// traceMaster logs a master's frame. The server itself keeps those.
func (g *Gateway) traceMaster(f traffic.MasterFrame, cause error) {
	attrs := []any{"client", f.Client, "unit", f.Unit, "bytes", f.Bytes(), "meaning", f.Meaning()}
	if cause != nil {
		attrs = append(attrs, "cause", cause.Error())
	}
	logs.Always(g.options.Logger, f.Kind(), attrs...)
}
