package main

import (
	"crypto/tls"
	"errors"
	"io"
	"os"
	"path/filepath"
	"regexp"
	"strings"
	"syscall"
	"testing"
	"time"

	"github.com/simonvetter/modbus"

	"github.com/busloom/busloom/internal/testbed"
)

// A pki is a folder in which the manual's commands have made certificates.
type pki struct {
	t   *testing.T
	dir string
}

// makeCertificates runs the manual's commands, with pairs of texts replaced.
func makeCertificates(t *testing.T, replace ...string) pki {
	t.Helper()
	testbed.Need(t, "openssl", "openssl", "version")
	p := pki{t, t.TempDir()}
	p.run(strings.NewReplacer(replace...).Replace(strings.Join(manualsCommands(t), "\n")))
	return p
}

func manualsCommands(t *testing.T) []string {
	t.Helper()
	manual, err := os.ReadFile("../../docs/masters.md")
	must(t, err)
	return strings.Split(string(regexp.MustCompile("(?s)```sh\n(openssl.*?)```").FindSubmatch(manual)[1]), "\n\n")
}

func (p pki) run(commands string) {
	p.t.Helper()
	execute(p.t, "sh", "-ec", "cd "+p.dir+"\n"+commands).want(p.t, 0)
}

func (p pki) file(name string) string { return filepath.Join(p.dir, name) }

func (p pki) keys() string {
	return "listen: modbus-tls://127.0.0.1:0, tls: { cert: " + p.file("server.crt") + ", key: " + p.file("server.key") + ", client_ca: " + p.file("ca.crt") + " }"
}

// client is one with a certificate of this folder, that trusts the server's of another.
func (p pki) client(name string, server pki, address string) modbus.ClientConfiguration {
	p.t.Helper()
	certificate, err := tls.LoadX509KeyPair(p.file(name+".crt"), p.file(name+".key"))
	must(p.t, err)
	roots, err := modbus.LoadCertPool(server.file("ca.crt"))
	must(p.t, err)
	return modbus.ClientConfiguration{URL: "tcp+tls://" + address, TLSClientCert: &certificate, TLSRootCAs: roots, Timeout: testbed.Patience}
}

// isRefused reports whether a client cannot connect or, as in TLS 1.3, cannot read.
func isRefused(t *testing.T, config modbus.ClientConfiguration) bool {
	t.Helper()
	c, err := modbus.NewClient(&config)
	must(t, err)
	if c.Open() != nil {
		return true
	}
	defer c.Close()
	_, err = c.ReadRegister(0, modbus.INPUT_REGISTER)
	return err != nil
}

func TestModbusTCPSecurity(t *testing.T) {
	t.Parallel()
	p := makeCertificates(t)
	makeClient := manualsCommands(t)[2]
	p.run(strings.NewReplacer("hmi", "viewer", ":operator", ":Operator").Replace(makeClient))
	p.run(strings.NewReplacer("hmi", "printable", "UTF8String", "PRINTABLESTRING").Replace(makeClient))
	g := runConfig(t, plantBehind(t, p.keys()+", allow_write: [role:operator], log_writes: true, max_clients: 4"), "--trace")

	operator := open(t, p.client("hmi", p, g.address))
	readsAndWrites(t, operator)
	g.awaitLog(`client="127.0.0.1:\d+ \(hmi, role operator\)"`)
	for _, name := range []string{"viewer", "printable"} {
		c := open(t, p.client(name, p, g.address))
		wantRegisters(t, c, modbus.HOLDING_REGISTER, 0, 7)
		if err := c.WriteRegister(0, 1); !errors.Is(err, modbus.ErrIllegalFunction) {
			t.Errorf("the client %s wrote, and got %v", name, err)
		}
	}

	g.awaitLog(`msg=response client=127.0.0.1:\d+ .* cause="this client may not write`)

	other := makeCertificates(t)
	if !isRefused(t, other.client("hmi", p, g.address)) || !isRefused(t, modbus.ClientConfiguration{URL: "tcp://" + g.address, Timeout: testbed.Patience}) {
		t.Error("a client with another authority's certificate, or with no TLS, was served")
	}
	g.awaitLog("it does not speak TLS")
	trusted := p.client("hmi", p, g.address)
	for name, c := range map[string]*tls.Config{
		"no certificate": {MaxVersion: tls.VersionTLS12},
		"TLS 1.1":        {Certificates: []tls.Certificate{*trusted.TLSClientCert}, MinVersion: tls.VersionTLS10, MaxVersion: tls.VersionTLS11},
		"CBC":            {Certificates: []tls.Certificate{*trusted.TLSClientCert}, MaxVersion: tls.VersionTLS12, CipherSuites: []uint16{tls.TLS_ECDHE_ECDSA_WITH_AES_128_CBC_SHA}},
	} {
		c.RootCAs, c.ServerName = trusted.TLSRootCAs, "localhost"
		if tls.Client(dial(t, g.address), c).HandshakeContext(t.Context()) == nil {
			t.Errorf("a client with %s was let in", name)
		}
	}

	// Stalled handshakes take no client's place, and are cut off.
	for range 200 {
		dial(t, g.address)
	}
	stalled := dial(t, g.address)
	wantRegisters(t, operator, modbus.HOLDING_REGISTER, 0, 7)
	wantRegisters(t, open(t, trusted), modbus.HOLDING_REGISTER, 0, 7)
	must(t, stalled.SetReadDeadline(time.Now().Add(testbed.Patience)))
	if _, err := io.ReadAll(stalled); errors.Is(err, os.ErrDeadlineExceeded) {
		t.Error("a stalled handshake was kept")
	}

	must(t, os.Rename(other.file("ca.crt"), p.file("ca2.crt")))
	p.run("cp ca.crt server-ca.crt && cp ca2.crt ca.crt")
	g.signal(syscall.SIGHUP)
	g.awaitLog("config reloaded")
	p.run("cp server-ca.crt ca.crt")
	testbed.Eventually(t, "the end of a connection that is no longer trusted", func() bool {
		_, err := operator.ReadRegister(0, modbus.HOLDING_REGISTER)
		return err != nil
	})
	if isRefused(t, other.client("hmi", p, g.address)) {
		t.Error("after the reload a client of the new authority is refused")
	}
}

func TestBadCertificatesAreNamed(t *testing.T) {
	t.Parallel()
	check := func(p pki) outcome {
		return busloom(t, "check", "-c", writeFile(t, p.file("plant.yaml"), `
server: { listen: modbus-tls://127.0.0.1:0, tls: { cert: server.crt, key: server.key, client_ca: ca.crt } }
buses: { a: { port: /dev/ttyUSB0, passthrough: 1 } }`))
	}
	p := makeCertificates(t, "-days 3650", "-days 5")
	check(p).want(t, 0, "server.crt expires on")
	p.run("openssl req -new -key server.key -subj /CN=gateway | openssl x509 -req -CA ca.crt -CAkey ca.key -days -1 -out server.crt")
	check(p).want(t, 1, "plant.yaml:2: server.tls.cert: "+p.file("server.crt")+" has expired")
	p.run("cp hmi.crt server.crt && cp ca.key ca.crt")
	check(p).want(t, 1, p.file("server.key")+" is not the key of "+p.file("server.crt"), p.file("ca.crt")+" has no certificate in PEM")
	p.run("rm server.key")
	check(p).want(t, 1, "server.tls.key:", p.file("server.key"), "relative to the config file")
}
