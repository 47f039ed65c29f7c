package console

import (
	"context"
	"errors"
	"io"
	"time"

	"github.com/busloom/busloom/internal/table"
	"github.com/busloom/busloom/internal/traffic"
	"github.com/busloom/busloom/serialbus"
)

// Listen sends nothing, and prints the text that comes within a time. A pause starts
// a new row.
func Listen(ctx context.Context, w io.Writer, config serialbus.Config, options serialbus.Options, length time.Duration) error {
	heard, start := table.New(), time.Now()
	device, silent := serialbus.Device{Protocol: serialbus.Text}, true
	options.Trace = func(f serialbus.Frame) {
		f.Device, silent = device, false
		heard.Add(f.Time.Sub(start).Round(10*time.Millisecond).String(), traffic.Describe(&f).Bytes)
	}
	line := serialbus.Open(config, options)
	line.Listen(&serialbus.Stream{Device: device, Within: 2 * length, Heard: func([]byte, time.Time) bool { return true }})
	select {
	case <-time.After(length):
	case <-ctx.Done():
	}
	err := line.Status().Err
	line.Close()
	if err == nil && silent {
		err = errors.New("nothing came; check the wiring, and that the device is set to send by itself, or listen longer")
	}
	return errors.Join(err, table.Print(w, heard))
}
