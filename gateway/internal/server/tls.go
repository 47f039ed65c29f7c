package server

import (
	"context"
	"crypto/tls"
	"crypto/x509"
	"encoding/asn1"
	"errors"
	"io"
	"net"
	"slices"
	"sync"
	"time"

	"github.com/busloom/busloom/internal/config"
)

const (
	// handshakeTime is ample for a small PLC's public-key arithmetic.
	handshakeTime = 10 * time.Second
	// maxHandshakes are under way at once. They are not among the clients.
	maxHandshakes = 128
)

// roleOID is that of Modbus/TCP Security V21, section 8.4.
var roleOID = asn1.ObjectIdentifier{1, 3, 6, 1, 4, 1, 50316, 802, 1}

// aeadSuites are those offered in TLS 1.2. TLS 1.3 has no others.
var aeadSuites = []uint16{
	tls.TLS_ECDHE_ECDSA_WITH_AES_128_GCM_SHA256, tls.TLS_ECDHE_RSA_WITH_AES_128_GCM_SHA256,
	tls.TLS_ECDHE_ECDSA_WITH_AES_256_GCM_SHA384, tls.TLS_ECDHE_RSA_WITH_AES_256_GCM_SHA384,
	tls.TLS_ECDHE_ECDSA_WITH_CHACHA20_POLY1305_SHA256, tls.TLS_ECDHE_RSA_WITH_CHACHA20_POLY1305_SHA256,
}

// An identity is what a client's certificate says of it.
type identity struct {
	chain []*x509.Certificate // its own first
	role  string              // empty if it has none
}

func identityOf(chain []*x509.Certificate) *identity {
	who := &identity{chain: chain}
	for _, e := range chain[0].Extensions {
		var value asn1.RawValue
		if rest, err := asn1.Unmarshal(e.Value, &value); e.Id.Equal(roleOID) && err == nil && len(rest) == 0 &&
			value.Class == asn1.ClassUniversal && value.Tag == asn1.TagUTF8String {
			who.role = string(value.Bytes)
		}
	}
	return who
}

func (who *identity) String() string {
	name := who.chain[0].Subject.CommonName
	if who.role != "" {
		name += ", role " + who.role
	}
	return name
}

// trustedBy reports whether the client could connect now.
func (who *identity) trustedBy(t *config.TLS) bool {
	if t == nil {
		return false
	}
	between := x509.NewCertPool()
	for _, c := range who.chain[1:] {
		between.AddCert(c)
	}
	_, err := who.chain[0].Verify(x509.VerifyOptions{Roots: t.ClientCAs, Intermediates: between, KeyUsages: []x509.ExtKeyUsage{x509.ExtKeyUsageClientAuth}})
	return err == nil
}

// handshakes are those of one listener that are under way, oldest first.
type handshakes struct {
	mu      sync.Mutex
	conns   []net.Conn
	running sync.WaitGroup
}

// add makes room by cutting off the oldest handshake of the host that has the
// most, so that one host's stalled ones keep no other out.
func (h *handshakes) add(conn net.Conn) {
	h.mu.Lock()
	defer h.mu.Unlock()
	if h.conns = append(h.conns, conn); len(h.conns) <= maxHandshakes {
		return
	}
	counts, victim := map[string]int{}, 0
	host := func(i int) string { return hostOf(h.conns[i].RemoteAddr()).String() }
	for i := range h.conns {
		counts[host(i)]++
	}
	for i := range h.conns {
		if counts[host(i)] > counts[host(victim)] {
			victim = i
		}
	}
	_ = h.conns[victim].Close()
	h.conns = slices.Delete(h.conns, victim, victim+1)
}

func (h *handshakes) remove(conn net.Conn) {
	h.mu.Lock()
	defer h.mu.Unlock()
	h.conns = slices.DeleteFunc(h.conns, func(other net.Conn) bool { return other == conn })
}

// shakeHands makes a connection a client, once it has shown a trusted certificate.
func (l *Listener) shakeHands(conn net.Conn, under *handshakes) {
	s := l.server
	certificates := s.config.Load().TLS
	if certificates == nil || !s.welcome(conn.RemoteAddr()) {
		_ = conn.Close()
		return
	}
	under.add(conn)
	under.running.Go(func() {
		ctx, cancel := context.WithTimeout(l.closing, handshakeTime)
		defer cancel()
		secure := tls.Server(conn, &tls.Config{
			Certificates: []tls.Certificate{certificates.Certificate}, ClientCAs: certificates.ClientCAs,
			ClientAuth: tls.RequireAndVerifyClientCert, MinVersion: tls.VersionTLS12, CipherSuites: aeadSuites,
			SessionTicketsDisabled: true,
		})
		err := secure.HandshakeContext(ctx)
		under.remove(conn)
		if err == nil {
			s.serveConn(secure, l.endpoint, identityOf(secure.ConnectionState().PeerCertificates))
			return
		}
		_ = conn.Close()
		if l.closing.Err() == nil && !errors.Is(err, io.EOF) { // a port scan says nothing
			s.clients.refused.Add(1)
			s.log.Warn("refused a TLS client; "+handshakeCure(err), "client", conn.RemoteAddr().String(), "cause", err)
		}
	})
}

func handshakeCure(err error) string {
	if _, ok := errors.AsType[tls.RecordHeaderError](err); ok {
		return "it does not speak TLS, and plain Modbus TCP needs a listener of its own"
	}
	if errors.Is(err, context.DeadlineExceeded) || errors.Is(err, net.ErrClosed) {
		return "it did not finish its handshake"
	}
	return "it needs TLS 1.2 or later, a valid certificate that server.tls.client_ca has signed, and must trust the gateway's"
}
