package gateway

import (
	"errors"
	"fmt"
	"io/fs"
	"net"
	"slices"
	"sync"

	"github.com/busloom/busloom/gateway/internal/server"
	"github.com/busloom/busloom/gateway/internal/web"
	"github.com/busloom/busloom/internal/config"
)

// statusPage is the kind of the endpoint of http.listen.
const statusPage config.Kind = "http"

func endpointsOf(c *config.Config) (endpoints []config.Endpoint) {
	for _, l := range c.Server.Listen {
		endpoints = append(endpoints, l.Endpoint)
	}
	if c.HTTP != "" {
		endpoints = append(endpoints, config.Endpoint{Kind: statusPage, Address: c.HTTP})
	}
	return endpoints
}

// A served is an open socket or serial port: a server.Listener, or the status page's.
type served interface {
	Addr() net.Addr // nil for a serial port
	Serve()
	Close()
}

type listener struct {
	config.Endpoint
	served
}

// listen opens an endpoint at an address.
func (g *Gateway) listen(e config.Endpoint, address string) (*listener, error) {
	l, key := &listener{Endpoint: e}, "server.listen"
	var err error
	if e.Kind == statusPage {
		page := &pageListener{gateway: g}
		page.Listener, err = server.ListenTCP(address)
		l.served, key = page, "http.listen"
	} else {
		l.served, err = g.server.Listen(e, address)
	}
	switch {
	case errors.Is(err, fs.ErrPermission):
		return nil, fmt.Errorf("%s: %w; choose a port above 1023, or grant CAP_NET_BIND_SERVICE", key, err)
	case err != nil:
		return nil, fmt.Errorf("%s: %w; check that the address is this computer's and that no other program has the port", key, err)
	}
	return l, nil
}

// serve starts serving l, and says so.
func (g *Gateway) serve(l *listener) {
	reachable := func(l *listener) bool {
		host, _, _ := net.SplitHostPort(l.where())
		return l.Kind != statusPage && l.Kind != config.Serial && !net.ParseIP(host).IsLoopback()
	}
	switch log := g.options.Logger; {
	case l.Kind == statusPage:
		log.Info("serving the status page", "url", "http://"+l.where())
	case l.Kind == config.Serial || slices.ContainsFunc(g.listeners.all(), reachable):
		log.Info("serving "+l.Speaks(), "listen", l.where())
	default:
		log.Info("serving "+l.Speaks()+" on loopback only; for other computers to connect, listen on 0.0.0.0", "listen", l.where())
	}
	l.Serve()
}

// where is the address that the listener has come to have.
func (l *listener) where() string {
	if l.Addr() == nil {
		return l.Address
	}
	return l.Addr().String()
}

type pageListener struct {
	net.Listener
	gateway *Gateway
	serving sync.WaitGroup
}

func (p *pageListener) Serve() {
	p.serving.Go(func() { web.Serve(p.Listener, monitor{p.gateway}, p.gateway.log) })
}

func (p *pageListener) Close() {
	_ = p.Listener.Close()
	p.serving.Wait()
}
