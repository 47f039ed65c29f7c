package serialbus

import (
	"fmt"
	"log/slog"
	"slices"
	"time"
)

func (o *owner) log() *slog.Logger { return o.options.Logger.With("bus", o.active.Name) }

// update changes a station under the lock, and logs what that does to its health.
func (o *owner) update(s *station, change func()) {
	var before, after Health
	var d Device
	o.locked(func() {
		before = s.health()
		change()
		after, d = s.health(), s.device
	})
	switch {
	case after.Offline && !before.Offline:
		o.log().Warn(fmt.Sprintf("no reply in %v, now offline; %s", after.Timeout, after.Hint), "device", d.String())
	case before.Offline && !after.Offline:
		o.log().Info("online again", "device", d.String())
	}
	switch {
	case after.Hint == before.Hint, after.Hint == "", after.Offline && !before.Offline:
	case after.Misses > 0:
		o.log().Warn(fmt.Sprintf("no reply in %v; %s", after.Timeout, after.Hint), "device", d.String())
	default:
		o.log().Warn("slow device", "device", d.String(), "hint", after.Hint)
	}
}

// report counts and traces a frame that belongs to a transmission.
func (o *owner) report(t *transmission, s *station, v verdict, frame []byte) {
	f := Frame{Kind: v.kind, Device: t.Device, Bytes: slices.Clip(frame), Request: t.Data, Elapsed: time.Since(t.start), Hint: v.hint}
	if v.kind == Reply || v.kind == Refusal {
		f.Reply = v.data
	}
	if t.isCheck && t.Search && (v.kind == Refusal || v.kind == Timeout) { // it need not know this request
		s = nil
	}
	o.observe(f, s)
}

// observe counts a frame, for a device too unless s is nil, and traces it.
func (o *owner) observe(f Frame, s *station) {
	newHint, flaky := false, ""
	o.locked(func() {
		if f.Kind == Noise {
			o.status.Noise += uint64(len(f.Bytes))
		}
		if f.Hint == hintEcho || f.Hint == hintNoEcho {
			newHint, o.status.Hint = o.status.Hint != f.Hint, f.Hint
		}
		if s != nil {
			flaky = s.count(&f)
		}
	})
	if newHint {
		o.log().Warn(f.Hint)
	}
	if flaky != "" {
		o.log().Warn("flaky device", "device", f.Device.String(), "hint", flaky)
	}
	if o.options.Trace != nil {
		f.Time, f.Line = time.Now(), o.active.Name
		o.options.Trace(f)
	}
}
