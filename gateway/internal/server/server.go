// Package server turns masters' bytes into PDUs, says who is asking and what they
// may do, and sends the replies back. It knows no device, no map and no cache.
//
// Each kind of listener is a file. A client that speaks with transaction ids gets
// a pipeline, and one that sends serial frames gets a slave.
package server

import (
	"log/slog"
	"net"
	"sync"
	"sync/atomic"
	"time"

	"github.com/busloom/busloom/gateway/internal/service"
	"github.com/busloom/busloom/internal/config"
	"github.com/busloom/busloom/internal/port"
	"github.com/busloom/busloom/internal/traffic"
)

// A Server serves the clients of all listeners. Its methods may be called
// concurrently. No listener may serve before the first Load.
type Server struct {
	// These open the listeners' ports. They may be replaced before the first Listen.
	OpenSerial func(name string, s port.Settings) (port.Port, error)
	ListenUDP  func(address string) (net.PacketConn, error)
	// Trace, if it is set by then, gets each master's frame, and with an exception its
	// cause. The frame's bytes are not to be kept.
	Trace func(f traffic.MasterFrame, cause error)

	log       *slog.Logger
	answerer  service.Answerer
	started   time.Time
	config    atomic.Pointer[config.Server]
	reviewing sync.Mutex
	clients   clients
	archive   archive
}

// New returns a server that has no config yet.
func New(answerer service.Answerer, log *slog.Logger) *Server {
	return &Server{OpenSerial: port.OpenSerial, ListenUDP: listenPacket, log: log, answerer: answerer, started: time.Now()}
}

// Load puts settings in force, for the clients that are connected too. It drops
// those that the settings bar.
func (s *Server) Load(c config.Server) {
	s.config.Store(&c)
	for _, client := range s.clients.all() {
		client.review()
	}
}

// Close ends every connection once its pending requests are answered. The
// listeners have to be closed first.
func (s *Server) Close() { s.clients.closeAll() }
