package plant

import (
	"fmt"
	"sync"
	"time"

	"github.com/busloom/busloom/mapping"
	"github.com/busloom/busloom/serialbus"
)

var errNoFrame = fmt.Errorf("%w: the device has sent no frame within max_age", serialbus.ErrNoReply)

// A stream fills the cache of a device that sends unasked. Nothing is sent to it.
type stream struct {
	mu   sync.Mutex
	next chan struct{} // closed by the next frame
}

// listen tells each line which stream it carries, if any.
func (p *layout) listen() {
	streams := map[*line]*serialbus.Stream{}
	for i, d := range p.devices {
		if !d.config.Listens() || d.config.Disabled {
			continue
		}
		frames, queries := p.Map.Unasked(i), p.Map.Polls(i)
		d.stream = &stream{next: make(chan struct{})}
		streams[d.line] = &serialbus.Stream{
			Device: d.config.Device, Accept: frames.Fits, Frames: frames, Within: d.config.MaxAge,
			Heard: func(frame []byte, at time.Time) bool { return d.hear(queries, frame, at) },
		}
	}
	for _, l := range p.lines {
		l.Listen(streams[l])
	}
}

// hear keeps what a frame brings, and reports whether every query now has a reply.
func (d *device) hear(queries []mapping.Query, frame []byte, at time.Time) (complete bool) {
	complete = true
	for _, q := range queries {
		if reply := q.Parse(frame); reply != nil {
			d.cache.put(q, reply, at)
		}
		complete = complete && d.cache.fresh(q, at.Add(-d.config.MaxAge)) != nil
	}
	d.stream.mu.Lock()
	defer d.stream.mu.Unlock()
	close(d.stream.next)
	d.stream.next = make(chan struct{})
	return complete
}

// awaitFrame returns a reply that covers need and is young enough for c. It waits
// for one as for the reply to a request, unless the device is offline.
func (d *device) awaitFrame(c *caller, need mapping.Query) (*mapping.Reply, error) {
	timeout := time.NewTimer(time.Until(c.arrived.Add(d.config.Timeout)))
	defer timeout.Stop()
	for {
		d.stream.mu.Lock()
		next := d.stream.next
		d.stream.mu.Unlock()
		switch reply := d.cached(c, need); {
		case reply != nil:
			return reply, nil
		case d.line.Status().Err != nil:
			return nil, serialbus.ErrPortDown
		case d.offline():
			return nil, serialbus.ErrOffline
		}
		select {
		case <-next:
		case <-timeout.C:
			return nil, errNoFrame
		case <-c.ctx().Done():
			return nil, c.ctx().Err()
		}
	}
}
