package traffic

import (
	"sync"

	"github.com/busloom/busloom/internal/status"
	"github.com/busloom/busloom/serialbus"
)

const ringSize = 1000

// A Ring keeps the most recent frames. Its zero value is ready to use.
type Ring struct {
	mu     sync.Mutex
	frames []serialbus.Frame
	count  uint64
}

// Add keeps a frame. It is described only when somebody looks.
func (r *Ring) Add(f serialbus.Frame) {
	r.mu.Lock()
	defer r.mu.Unlock()
	if len(r.frames) < ringSize {
		r.frames = append(r.frames, f)
	}
	r.frames[r.count%ringSize] = f
	r.count++
}

// After returns the kept frames numbered above seq. The first frame is number 1.
func (r *Ring) After(seq uint64) []status.Frame {
	r.mu.Lock()
	first := max(seq, r.count-uint64(len(r.frames)))
	var kept []serialbus.Frame
	for i := first; i < r.count; i++ {
		kept = append(kept, r.frames[i%ringSize])
	}
	r.mu.Unlock()

	described := make([]status.Frame, len(kept))
	for i := range kept {
		described[i] = Describe(&kept[i])
		described[i].Seq = first + uint64(i) + 1
	}
	return described
}
