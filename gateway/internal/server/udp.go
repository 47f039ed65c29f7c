package server

import (
	"context"
	"errors"
	"net"
	"os"
	"sync"
	"time"

	"github.com/busloom/busloom/internal/config"
	"github.com/busloom/busloom/internal/logs"
	"github.com/busloom/busloom/internal/wire/modbus"
)

// peerMemory is how long a UDP peer that sends nothing stays among the clients.
const peerMemory = time.Minute

func listenPacket(address string) (net.PacketConn, error) {
	return new(net.ListenConfig).ListenPacket(context.Background(), "udp", address)
}

func (l *Listener) listenUDP(address string) error {
	socket, err := l.server.ListenUDP(address)
	if err != nil {
		return err
	}
	l.addr, l.release = socket.LocalAddr(), func() { _ = socket.Close() }
	l.serve = (&datagrams{Listener: l, socket: socket, peers: map[string]*peer{}}).serve
	return nil
}

// datagrams is the state of a UDP listener's goroutine.
type datagrams struct {
	*Listener
	socket  net.PacketConn
	peers   map[string]*peer // by address; some may have been dropped
	working sync.WaitGroup
}

// A peer has a pipeline or a slave, as its listener's kind is.
type peer struct {
	*client
	pipeline *pipeline
	slave    *slave
	write    func([]byte)
}

func (d *datagrams) serve() {
	defer d.part()
	defer context.AfterFunc(d.closing, func() { _ = d.socket.SetReadDeadline(time.Now()) })()
	buffer := make([]byte, modbus.MaxASCII+1) // what fills it is too long
	for sweep := time.Now(); ; {
		if !time.Now().Before(sweep) {
			sweep = time.Now().Add(peerMemory / 4)
			d.forget(func(p *peer) bool { return p.idle() > peerMemory })
			_ = d.socket.SetReadDeadline(sweep) // the read fails too if this does
		}
		if d.closing.Err() != nil {
			return
		}
		switch n, from, err := d.socket.ReadFrom(buffer); {
		case err == nil:
			d.take(buffer[:n], from)
		case errors.Is(err, net.ErrClosed):
			return
		case !errors.Is(err, os.ErrDeadlineExceeded): // Windows reports long datagrams and closed peers so
			time.Sleep(time.Millisecond)
		}
	}
}

// take serves a datagram that is exactly one request.
func (d *datagrams) take(datagram []byte, from net.Addr) {
	defer logs.Contain(d.server.log, "a listener", func() {})
	now := time.Now()
	if d.endpoint.Kind == config.ModbusUDP {
		adu, n, _ := modbus.SplitADU(datagram)
		if n == 0 || n < len(datagram) || adu.PDU[0]&modbus.ExceptionFlag != 0 { // answering that could start a loop
			return
		}
		// A master that has had no reply yet sends its request again.
		if p := d.peer(from); p != nil && !p.pipeline.has(adu) {
			p.pipeline.send(p.pipeline.take(adu, now, nil), now)
		}
		return
	}

	f, ok := newFraming(d.endpoint.Protocol).whole(datagram)
	p := d.peers[from.String()]
	if ok {
		p = d.peer(from)
	}
	if p == nil {
		return
	}
	if p.slave.interrupt(); !ok {
		return
	}
	if e := p.slave.take(f, now); e != nil {
		d.working.Go(func() { e.deliver(p.write) })
	}
}

// peer returns the client at an address, or nil if it is not allowed.
func (d *datagrams) peer(from net.Addr) *peer {
	s, name := d.server, from.String()
	if p := d.peers[name]; p != nil && p.gone.Err() == nil {
		return p
	}
	via := s.settings(d.endpoint)
	if via == nil || !s.welcome(from) {
		return nil
	}
	if d.peers[name] != nil || len(d.peers) > 2*s.config.Load().MaxClients {
		d.forget(func(p *peer) bool { return p.gone.Err() != nil })
	}
	p := &peer{client: s.newClient(via, from)}
	p.pool, p.write = d.Listener, func(reply []byte) { _, _ = d.socket.WriteTo(reply, from) } // the master asks again
	if d.endpoint.Kind.Frames() {
		p.slave = newSlave(p.client, d.endpoint)
	} else {
		p.pipeline = &pipeline{client: p.client, write: func(reply []byte, _ time.Time) { p.write(reply) }}
	}
	d.peers[name] = p
	s.enrol(p.client)
	return p
}

func (d *datagrams) forget(done func(*peer) bool) {
	for name, p := range d.peers {
		if done(p) {
			p.drop()
			d.server.clients.remove(p.client)
			delete(d.peers, name)
		}
	}
}

// part gives the pending requests a moment to be answered, and forgets the peers.
func (d *datagrams) part() {
	for _, p := range d.peers {
		if p.finish(); p.pipeline != nil {
			d.working.Go(p.pipeline.working.Wait)
		}
	}
	answered := make(chan struct{})
	go func() {
		d.working.Wait()
		close(answered)
	}()
	select {
	case <-answered:
	case <-time.After(farewell):
	}
	d.forget(func(*peer) bool { return true })
}
