package server

import (
	"fmt"
	"slices"
	"time"

	"github.com/busloom/busloom/internal/status"
)

// Describe fills in the clients' side of a snapshot.
func (s *Server) Describe(to *status.Snapshot) {
	to.Requests, to.Evicted, to.Refused = s.clients.requests(), s.clients.evicted.Load(), s.clients.refused.Load()
	to.Exceptions, to.Clients = []status.Count{}, []status.Client{}
	for code := range s.clients.exceptions {
		if n := s.clients.exceptions[code].Load(); n > 0 {
			to.Exceptions = append(to.Exceptions, status.Count{Code: fmt.Sprintf("%02X", code), Count: n})
		}
	}
	conns := s.clients.all()
	slices.SortFunc(conns, func(a, b *conn) int { return a.connected.Compare(b.connected) })
	for _, c := range conns {
		idle := min(time.Since(c.connected), time.Since(s.started)-time.Duration(c.lastValid.Load()))
		to.Clients = append(to.Clients, status.Client{
			Address: c.name, Connected: c.connected, IdleSeconds: idle.Seconds(),
			Requests: c.requests.Load(), Exceptions: c.exceptions.Load(), MayWrite: c.mayWrite(),
		})
	}
}
