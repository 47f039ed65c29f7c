package server

import (
	"fmt"
	"slices"

	"github.com/busloom/busloom/internal/status"
)

// Describe fills in the clients' side of a snapshot.
func (s *Server) Describe(to *status.Snapshot) {
	_, to.Requests = s.clients.on("")
	to.Evicted, to.Refused = s.clients.evicted.Load(), s.clients.refused.Load()
	to.Exceptions, to.Clients = []status.Count{}, []status.Client{}
	for code := range s.clients.exceptions {
		if n := s.clients.exceptions[code].Load(); n > 0 {
			to.Exceptions = append(to.Exceptions, status.Count{Code: fmt.Sprintf("%02X", code), Count: n})
		}
	}
	clients := s.clients.all()
	slices.SortFunc(clients, func(a, b *client) int { return a.connected.Compare(b.connected) })
	for _, c := range clients {
		request, refusal := c.last()
		to.Clients = append(to.Clients, status.Client{
			Address: c.name, Connected: c.connected, IdleSeconds: c.idle().Seconds(), Listener: c.via.Load().Name, Role: c.role(),
			Requests: c.requests.Load(), Exceptions: c.exceptions.Load(), MayWrite: c.mayWrite(), LastRequest: request, LastRefusal: refusal,
		})
	}
}
