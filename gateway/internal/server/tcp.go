package server

import (
	"context"
	"errors"
	"io"
	"net"
	"os"
	"time"

	"github.com/busloom/busloom/internal/config"
	"github.com/busloom/busloom/internal/logs"
	"github.com/busloom/busloom/internal/wire/modbus"
)

// stuckAfter this long without taking a reply, a client is dropped.
const stuckAfter = 10 * time.Second

// ListenTCP opens a socket whose connections are given up within a minute after
// their cable is pulled.
func ListenTCP(address string) (net.Listener, error) {
	keepAlive := net.KeepAliveConfig{Enable: true, Idle: 30 * time.Second, Interval: 10 * time.Second, Count: 3}
	return (&net.ListenConfig{KeepAliveConfig: keepAlive}).Listen(context.Background(), "tcp", address)
}

func (l *Listener) listenTCP(address string) error {
	socket, err := ListenTCP(address)
	if err != nil {
		return err
	}
	l.addr, l.release = socket.Addr(), func() { _ = socket.Close() }
	l.serve = func() {
		defer context.AfterFunc(l.closing, l.release)()
		var shaking handshakes
		defer shaking.running.Wait() // they end with the listener
		for {
			conn, err := socket.Accept()
			switch {
			case errors.Is(err, net.ErrClosed):
				return
			case err != nil: // most likely out of descriptors, which may pass
				l.server.log.Error("cannot accept a client", "cause", err)
				time.Sleep(100 * time.Millisecond)
			case l.endpoint.Kind == config.ModbusTLS:
				l.shakeHands(conn, &shaking)
			default:
				l.server.Admit(conn, l.endpoint)
			}
		}
	}
	return nil
}

// Admit serves a new connection to an endpoint, if its client is allowed.
func (s *Server) Admit(conn net.Conn, e config.Endpoint) {
	if s.welcome(conn.RemoteAddr()) {
		s.serveConn(conn, e, nil)
	} else {
		_ = conn.Close()
	}
}

func (s *Server) serveConn(conn net.Conn, e config.Endpoint, who *identity) {
	via := s.settings(e)
	if via == nil {
		_ = conn.Close()
		return
	}
	c := s.newClient(via, conn.RemoteAddr())
	if c.identity = who; who != nil {
		c.title += " (" + who.String() + ")"
	}
	c.stopReading = func() {
		c.finish()
		_ = conn.SetReadDeadline(time.Now()) // fails only if it is closed already
	}
	// Close waits for a read under way, so it is left to a goroutine that holds no lock.
	context.AfterFunc(c.gone, func() { _ = conn.Close() })
	s.enrol(c)
	s.clients.serving.Go(func() {
		defer s.clients.remove(c)
		defer conn.Close()
		defer c.drop()
		defer logs.Contain(s.log, "a connection", func() {})
		if e.Kind.Frames() {
			newSlave(c, e).serveSocket(conn)
		} else {
			c.serveADUs(newSocket(conn))
		}
	})
}

// serveADUs serves Modbus TCP until the client has gone and is answered.
func (c *client) serveADUs(s socket) {
	var deadline time.Time
	p := &pipeline{client: c, write: func(replies []byte, now time.Time) {
		if deadline.Sub(now) < stuckAfter { // moved only now and then, since that takes time
			deadline = now.Add(stuckAfter + time.Second)
			_ = s.SetWriteDeadline(deadline) // the write fails too if this does
		}
		if _, err := s.Write(replies); err != nil {
			c.drop()
		}
	}}
	defer p.working.Wait()
	defer logs.Contain(c.server.log, "a connection", c.drop)

	err := s.pump(&stream{pipeline: p})
	c.finish()
	switch {
	case errors.Is(err, modbus.ErrNotModbus):
		c.server.log.Warn("closing a connection that does not speak Modbus TCP; set the client to Modbus TCP, or listen on tcp:// for RTU over TCP", "client", c.name)
	case !errors.Is(err, io.EOF) && !errors.Is(err, os.ErrDeadlineExceeded):
		c.drop()
	}
}
