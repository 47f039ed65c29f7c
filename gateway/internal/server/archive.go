package server

import (
	"cmp"
	"slices"
	"sync"

	"github.com/busloom/busloom/internal/bounded"
	"github.com/busloom/busloom/internal/traffic"
	"github.com/busloom/busloom/internal/wire/modbus"
)

// maxCopies of a tape are kept for clients that have gone, and as many for refusals.
const maxCopies = 32

// An archive keeps frames longer than their client's tape does.
type archive struct {
	mu            sync.Mutex
	gone, refused []tapeCopy
}

// A tapeCopy is a client's tape as it was at some moment.
type tapeCopy struct {
	client  uint64 // its number
	end     uint64 // frames that it had had
	pattern traffic.MasterFrame
	data    []byte
	kind    copyKind
}

// Copies of one kind make room for each other first.
type copyKind struct {
	host string
	code modbus.Exception
}

func (c *client) copyTape(code modbus.Exception) tapeCopy {
	copied := tapeCopy{client: c.number, pattern: c.pattern(), kind: copyKind{c.turn, code}}
	c.history.mu.Lock()
	defer c.history.mu.Unlock()
	copied.end, copied.data = c.history.tape.frames, c.history.tape.bytes()
	return copied
}

func (a *archive) keepRefusal(c *client, code modbus.Exception) { a.keep(&a.refused, c.copyTape(code)) }

func (a *archive) keepGone(c *client) { a.keep(&a.gone, c.copyTape(0)) }

func (a *archive) keep(list *[]tapeCopy, copied tapeCopy) {
	if len(copied.data) == 0 {
		return
	}
	a.mu.Lock()
	defer a.mu.Unlock()
	*list = bounded.Append(*list, copied, maxCopies, func(c tapeCopy) copyKind { return c.kind })
}

// Frames returns the masters' frames that are kept, each client's in their order.
func (s *Server) Frames() (frames []traffic.MasterFrame) {
	const maxClients = 256 // bounds the work, whatever max_clients is
	clients := s.clients.all()
	if len(clients) > maxClients {
		slices.SortFunc(clients, func(a, b *client) int { return cmp.Compare(b.lastValid.Load(), a.lastValid.Load()) })
		clients = clients[:maxClients]
	}
	s.archive.mu.Lock()
	copies := slices.Concat(s.archive.gone, s.archive.refused)
	s.archive.mu.Unlock()
	for _, c := range clients {
		copies = append(copies, c.copyTape(0))
	}
	slices.SortFunc(copies, func(a, b tapeCopy) int { return cmp.Compare(a.end, b.end) })

	taken := map[uint64]uint64{} // by client; its copies may overlap
	for _, copied := range copies {
		played := play(copied.data, copied.pattern)
		fresh := min(copied.end-taken[copied.client], uint64(len(played)))
		frames, taken[copied.client] = append(frames, played[len(played)-int(fresh):]...), copied.end
	}
	return frames
}
