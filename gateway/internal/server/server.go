// Package server turns masters' bytes into PDUs, says who is asking and what they
// may do, and sends the replies back. It knows no device, no map and no cache.
package server

import (
	"log/slog"
	"sync/atomic"
	"time"

	"github.com/busloom/busloom/gateway/internal/service"
	"github.com/busloom/busloom/internal/config"
)

// A Server serves the clients of all listeners. Its methods may be called
// concurrently, once Load has been.
type Server struct {
	answerer service.Answerer
	log      *slog.Logger
	started  time.Time
	config   atomic.Pointer[config.Server]
	clients  clients
}

// New returns a server that has no config yet.
func New(answerer service.Answerer, log *slog.Logger) *Server {
	return &Server{answerer: answerer, log: log, started: time.Now()}
}

// Load puts settings in force, and drops the clients that they bar.
func (s *Server) Load(c config.Server) {
	s.config.Store(&c)
	s.clients.dropUnwelcome(c.Allow)
}

// Close ends every connection once its pending requests are answered.
func (s *Server) Close() { s.clients.closeAll() }
