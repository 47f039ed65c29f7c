package server

import (
	"cmp"
	"context"
	"fmt"
	"net"
	"slices"
	"sync"

	"github.com/busloom/busloom/internal/config"
	"github.com/busloom/busloom/internal/status"
)

// A Listener is a socket or a serial port on which masters are served.
type Listener struct {
	server   *Server
	endpoint config.Endpoint
	addr     net.Addr // nil for a serial port
	serve    func()   // until closing is done
	release  func()   // frees the socket

	closing context.Context
	stop    context.CancelFunc
	serving sync.WaitGroup

	mu      sync.Mutex
	problem string // why it is not open
	hint    string
}

// Listen opens a socket at an address, which is the endpoint's or what that has
// come to. A serial port is opened only by Serve, and again whenever it is lost.
func (s *Server) Listen(e config.Endpoint, address string) (*Listener, error) {
	l := &Listener{server: s, endpoint: e, release: func() {}}
	l.closing, l.stop = context.WithCancel(context.Background())
	var err error
	switch e.Kind.Network() {
	case "tcp":
		err = l.listenTCP(address)
	case "udp":
		err = l.listenUDP(address)
	default:
		l.serve, l.problem = l.serveSerial, "the port has not been opened yet"
	}
	return l, err
}

// Addr returns the socket's address, or nil.
func (l *Listener) Addr() net.Addr { return l.addr }

// Serve starts serving.
func (l *Listener) Serve() { l.serving.Go(l.serve) }

// Close stops taking clients. Those with a connection of their own keep it.
func (l *Listener) Close() {
	l.stop()
	l.serving.Wait()
	l.release()
}

// settings returns what the config in force says of an endpoint. If that has gone,
// its connections follow another listener of their kind; if there is none, it is nil.
func (s *Server) settings(e config.Endpoint) *config.Listener {
	all := s.config.Load().Listen
	_, number, _ := net.SplitHostPort(e.Address)
	alike := func(l config.Listener) bool { return l.Kind == e.Kind && l.Protocol == e.Protocol }
	for _, fits := range []func(config.Listener) bool{
		func(l config.Listener) bool { return l.Endpoint == e },
		func(l config.Listener) bool { _, n, _ := net.SplitHostPort(l.Address); return alike(l) && n == number },
		alike,
	} {
		if i := slices.IndexFunc(all, fits); i >= 0 {
			return &all[i]
		}
	}
	return nil
}

// report sets a text that the status page shows, and returns whether it is new.
func (l *Listener) report(field *string, text string) (changed bool) {
	l.mu.Lock()
	defer l.mu.Unlock()
	changed, *field = *field != text, text
	return changed
}

// Describe returns the listener's state.
func (l *Listener) Describe() status.Listener {
	l.mu.Lock()
	defer l.mu.Unlock()
	s := status.Listener{Port: l.endpoint.Address, Address: l.endpoint.Address, Speaks: l.endpoint.Speaks(), Open: l.problem == "", Problem: cmp.Or(l.problem, l.hint)}
	if settings := l.server.settings(l.endpoint); settings != nil {
		s.Port, s.ReadOnly = settings.Name, settings.ReadOnly
	}
	if l.addr != nil {
		s.Address = l.addr.String()
	} else {
		s.Settings = fmt.Sprintf("%d %s", l.endpoint.Line.Baud, l.endpoint.Line.Format)
	}
	s.Clients, s.Requests = l.server.clients.on(s.Port)
	return s
}
