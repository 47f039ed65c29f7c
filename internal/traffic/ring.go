package traffic

import (
	"cmp"
	"slices"
	"sync"

	"github.com/busloom/busloom/internal/bounded"
	"github.com/busloom/busloom/internal/status"
	"github.com/busloom/busloom/serialbus"
)

const (
	ringSize = 1000
	// An incident has so many frames of its line on each side of its error.
	around       = 8
	maxIncidents = 100
)

// A Ring keeps the lines' most recent frames, and those around earlier errors. Its
// zero value is ready to use.
type Ring struct {
	mu        sync.Mutex
	frames    []*numbered
	count     uint64
	incidents []*incident // oldest first
}

// A numbered frame never changes. The first has the number 1.
type numbered struct {
	serialbus.Frame
	seq uint64
}

// An incident is an error, and the frames around it.
type incident struct {
	fault
	frames  []*numbered
	missing int // that are still to come
}

// A fault is what like errors have in common.
type fault struct {
	line, device string
	kind         serialbus.Kind
}

func isError(f *serialbus.Frame) bool {
	switch f.Kind {
	case serialbus.Sent, serialbus.Reply, serialbus.Echo:
		return false
	case serialbus.Foreign:
		return !unasked(f)
	}
	return true
}

// Add keeps a frame. It is described only when somebody looks.
func (r *Ring) Add(f serialbus.Frame) {
	r.mu.Lock()
	defer r.mu.Unlock()
	n := &numbered{f, r.count + 1}
	if len(r.frames) < ringSize {
		r.frames = append(r.frames, n)
	}
	r.frames[r.count%ringSize] = n
	r.count++

	for _, in := range r.incidents {
		if in.missing > 0 && in.line == f.Line {
			in.frames, in.missing = append(in.frames, n), in.missing-1
		}
	}
	if !isError(&f) {
		return
	}
	in := &incident{fault: fault{f.Line, f.Device.Name, f.Kind}, missing: around}
	for i := r.count; i > r.count-uint64(len(r.frames)) && len(in.frames) <= around; i-- {
		if before := r.frames[(i-1)%ringSize]; before.Line == f.Line {
			in.frames = append(in.frames, before)
		}
	}
	r.incidents = bounded.Append(r.incidents, in, maxIncidents, func(in *incident) fault { return in.fault })
}

// kept returns the frames that are numbered above seq, in their order.
func (r *Ring) kept(seq uint64) []*numbered {
	r.mu.Lock()
	all := slices.Clone(r.frames)
	for _, in := range r.incidents {
		all = append(all, in.frames...)
	}
	r.mu.Unlock()
	all = slices.DeleteFunc(all, func(n *numbered) bool { return n.seq <= seq })
	slices.SortFunc(all, func(a, b *numbered) int { return cmp.Compare(a.seq, b.seq) })
	return slices.Compact(all)
}

// After describes the kept frames that are numbered above seq.
func (r *Ring) After(seq uint64) []status.Frame {
	described := []status.Frame{}
	for _, n := range r.kept(seq) {
		d := Describe(&n.Frame)
		d.Seq = n.seq
		described = append(described, d)
	}
	return described
}
