package gateway

import (
	"errors"
	"net"
	"slices"
	"sync"

	"github.com/busloom/busloom/internal/config"
)

// listeners are the open endpoints.
type listeners struct {
	mu   sync.Mutex // not held while one is opened or closed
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

func (ls *listeners) addrs(kind config.Kind) (addrs []net.Addr) {
	for _, l := range ls.all() {
		if l.Kind == kind {
			addrs = append(addrs, l.Addr())
		}
	}
	return addrs
}

// closeAll closes listeners side by side: each may wait for a last reply.
func closeAll(listeners []*listener) {
	var closing sync.WaitGroup
	for _, l := range listeners {
		closing.Go(l.Close)
	}
	closing.Wait()
}

// rebind makes the open endpoints those of wanted, and returns the new ones for the
// caller to serve. After an error the former endpoints are served as before.
func (g *Gateway) rebind(wanted []config.Endpoint) (opened []*listener, err error) {
	var kept, leaving, closed []*listener
	for _, l := range g.listeners.all() {
		if slices.Contains(wanted, l.Endpoint) {
			kept = append(kept, l)
		} else {
			leaving = append(leaving, l)
		}
	}
	for _, e := range wanted {
		if slices.ContainsFunc(kept, func(l *listener) bool { return l.Endpoint == e }) {
			continue
		}
		l, err := g.listen(e, e.Address)
		// 127.0.0.1:502 is in the way of 0.0.0.0:502.
		if err != nil && slices.ContainsFunc(leaving, func(l *listener) bool { return samePortNumber(e.Address, l.where()) }) {
			closeAll(leaving)
			closed, leaving = append(closed, leaving...), nil
			l, err = g.listen(e, e.Address)
		}
		if err != nil {
			closeAll(opened)
			return nil, errors.Join(err, g.restore(append(kept, leaving...), closed))
		}
		opened = append(opened, l)
	}
	closeAll(leaving)
	g.listeners.set(append(kept, opened...))
	return opened, nil
}

func samePortNumber(a, b string) bool {
	_, a, _ = net.SplitHostPort(a)
	_, b, _ = net.SplitHostPort(b)
	return a == b
}

// restore opens again what a rebind that has failed had closed.
func (g *Gateway) restore(open, closed []*listener) (err error) {
	for _, former := range closed {
		l, failure := g.listen(former.Endpoint, former.where())
		if err = errors.Join(err, failure); failure == nil {
			g.serve(l)
			open = append(open, l)
		}
	}
	g.listeners.set(open)
	return err
}
