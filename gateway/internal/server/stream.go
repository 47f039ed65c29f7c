package server

import (
	"cmp"
	"net"
	"time"

	"github.com/busloom/busloom/internal/wire/modbus"
)

// A socket is a client's connection.
type socket interface {
	net.Conn
	// pump reads into a stream until either of them fails.
	pump(*stream) error
}

// A plainSocket works on every system.
type plainSocket struct{ net.Conn }

func (p plainSocket) pump(s *stream) error {
	for {
		n, err := p.Read(s.space())
		if n > 0 { // TLS may give the last bytes and the end at once
			err = cmp.Or(s.filled(n), err)
		}
		if err != nil {
			return err
		}
	}
}

// A stream cuts a client's bytes into requests, however they arrive.
type stream struct {
	pipeline *pipeline
	buffer   [4 * modbus.MaxADU]byte
	held     int  // bytes of an incomplete request
	begun    bool // a request has come
	replies  []byte
}

// space is where the next bytes are to be put. It is never empty.
func (s *stream) space() []byte { return s.buffer[s.held:] }

// filled takes the requests that n more bytes complete, and sends the replies
// that can be given at once.
func (s *stream) filled(n int) error {
	rest, now := s.buffer[:s.held+n], time.Now()
	if !s.begun && modbus.StartsWithRTU(rest) {
		return modbus.ErrNotModbus
	}
	for {
		adu, n, err := modbus.SplitADU(rest)
		if n == 0 {
			s.replies, s.held = s.pipeline.send(s.replies, now), copy(s.buffer[:], rest)
			return cmp.Or(err, s.pipeline.gone.Err())
		}
		s.replies, rest, s.begun = s.pipeline.take(adu, now, s.replies), rest[n:], true
	}
}
