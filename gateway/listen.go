package gateway

import (
	"context"
	"errors"
	"fmt"
	"io/fs"
	"net"
	"slices"
	"sync"
	"time"

	"github.com/busloom/busloom/gateway/internal/web"
	"github.com/busloom/busloom/internal/config"
)

// A service is what a listening socket is for, by its key in the config.
type service string

const (
	modbusService service = "server.listen"
	httpService   service = "http.listen"
)

type endpoint struct {
	service service
	address string
}

func endpointsOf(c *config.Config) (endpoints []endpoint) {
	for _, address := range c.Server.Listen {
		endpoints = append(endpoints, endpoint{modbusService, address})
	}
	if c.HTTP != "" {
		endpoints = append(endpoints, endpoint{httpService, c.HTTP})
	}
	return endpoints
}

type listener struct {
	endpoint
	net.Listener
	serving sync.WaitGroup
}

func (l *listener) stop() {
	_ = l.Close()
	l.serving.Wait()
}

// keepAlive finds a client whose cable was pulled within a minute.
var keepAlive = net.KeepAliveConfig{Enable: true, Idle: 30 * time.Second, Interval: 10 * time.Second, Count: 3}

func listen(e endpoint) (*listener, error) {
	socket, err := (&net.ListenConfig{KeepAliveConfig: keepAlive}).Listen(context.Background(), "tcp", e.address)
	switch {
	case errors.Is(err, fs.ErrPermission):
		return nil, fmt.Errorf("%s: %w; choose a port above 1023, or grant CAP_NET_BIND_SERVICE", e.service, err)
	case err != nil:
		return nil, fmt.Errorf("%s: %w; check that the address is this computer's and that no other program has the port", e.service, err)
	}
	return &listener{endpoint: e, Listener: socket}, nil
}

// listeners are the open listening sockets.
type listeners struct {
	mu   sync.Mutex // not held while one is opened or stopped
	open []*listener
}

func (ls *listeners) all() []*listener {
	ls.mu.Lock()
	defer ls.mu.Unlock()
	return slices.Clone(ls.open)
}

func (ls *listeners) set(open []*listener) {
	ls.mu.Lock()
	defer ls.mu.Unlock()
	ls.open = open
}

// rebind makes the sockets those of wanted, and returns the new ones for the
// caller to serve. After an error the former endpoints are served as before.
func (ls *listeners) rebind(wanted []endpoint, serve func(*listener)) (opened []*listener, err error) {
	var kept, leaving []*listener
	for _, l := range ls.all() {
		if slices.Contains(wanted, l.endpoint) {
			kept = append(kept, l)
		} else {
			leaving = append(leaving, l)
		}
	}
	var stopped []*listener
	stopLeaving := func() {
		for _, l := range leaving {
			l.stop()
		}
		stopped, leaving = append(stopped, leaving...), nil
	}

	for _, e := range wanted {
		if slices.ContainsFunc(kept, func(l *listener) bool { return l.endpoint == e }) {
			continue
		}
		l, err := listen(e)
		if err != nil && slices.ContainsFunc(leaving, e.samePort) { // 127.0.0.1:502 is in the way of 0.0.0.0:502
			stopLeaving()
			l, err = listen(e)
		}
		if err != nil {
			return nil, errors.Join(err, ls.restore(append(kept, leaving...), opened, stopped, serve))
		}
		opened = append(opened, l)
	}
	stopLeaving()
	ls.set(append(kept, opened...))
	return opened, nil
}

func (e endpoint) samePort(l *listener) bool {
	_, port, _ := net.SplitHostPort(e.address)
	_, other, _ := net.SplitHostPort(l.Addr().String())
	return port == other
}

// restore undoes a rebind that has failed.
func (ls *listeners) restore(open, opened, stopped []*listener, serve func(*listener)) (err error) {
	for _, l := range opened {
		l.stop()
	}
	for _, old := range stopped {
		l, failure := listen(endpoint{old.service, old.Addr().String()})
		if err = errors.Join(err, failure); failure == nil {
			l.endpoint = old.endpoint
			serve(l)
			open = append(open, l)
		}
	}
	ls.set(open)
	return err
}

func (ls *listeners) addrs(s service) (addrs []net.Addr) {
	for _, l := range ls.all() {
		if l.service == s {
			addrs = append(addrs, l.Addr())
		}
	}
	return addrs
}

func (ls *listeners) closeAll() {
	for _, l := range ls.all() {
		l.stop()
	}
	ls.set(nil)
}

// serve starts the goroutine that serves l until it is closed.
func (g *Gateway) serve(l *listener) {
	log := g.options.Logger
	if l.service == httpService {
		log.Info("serving the status page", "url", "http://"+l.Addr().String())
		l.serving.Go(func() { web.Serve(l.Listener, monitor{g}, g.log) })
		return
	}
	reachable := func(a net.Addr) bool { return !a.(*net.TCPAddr).IP.IsLoopback() }
	if slices.ContainsFunc(g.Addrs(), reachable) {
		log.Info("serving Modbus TCP", "listen", l.Addr().String())
	} else {
		log.Info("serving Modbus TCP on loopback only; for other computers to connect, listen on 0.0.0.0", "listen", l.Addr().String())
	}
	l.serving.Go(func() { g.accept(l) })
}

func (g *Gateway) accept(l net.Listener) {
	for {
		socket, err := l.Accept()
		switch {
		case errors.Is(err, net.ErrClosed):
			return
		case err != nil: // most likely out of descriptors, which may pass
			g.log.Error("cannot accept a client", "cause", err)
			time.Sleep(100 * time.Millisecond)
		default:
			g.server.Admit(socket)
		}
	}
}
