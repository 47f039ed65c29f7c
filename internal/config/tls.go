package config

import (
	"crypto/tls"
	"crypto/x509"
	"encoding/pem"
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"time"

	"github.com/busloom/busloom/internal/config/yamlfile"
)

// TLS is what Modbus/TCP Security needs, as its files were when the config was read.
type TLS struct {
	Certificate tls.Certificate
	ClientCAs   *x509.CertPool
}

// renewWithin this time of its end, a certificate earns a warning.
const renewWithin = 30 * day

// A pemFile is a file that server.tls names.
type pemFile struct {
	yamlfile.Node
	path    string
	content []byte // nil after an error
}

// readTLS returns nil after an error.
func (l *loader) readTLS(n yamlfile.Node) *TLS {
	f, before := n.Fields("cert", "key", "client_ca"), l.report.Failures()
	cert, key, ca := l.readPEM(f.Need("cert", "server.crt")), l.readPEM(f.Need("key", "server.key")), l.readPEM(f.Need("client_ca", "ca.crt"))
	t := &TLS{ClientCAs: x509.NewCertPool()}
	if chain := cert.certificates(); len(chain) > 0 {
		cert.checkDates(chain[0], true)
		var err error
		if t.Certificate, err = tls.X509KeyPair(cert.content, key.content); err != nil && key.content != nil {
			key.Errorf("%s is not the key of %s (%s); name the key that it was made with, in PEM and without a password",
				key.path, cert.path, strings.TrimPrefix(err.Error(), "tls: "))
		}
	}
	authorities, anyValid := ca.certificates(), false
	for _, c := range authorities {
		anyValid = anyValid || time.Now().Before(c.NotAfter)
	}
	for _, c := range authorities {
		ca.checkDates(c, !anyValid)
		t.ClientCAs.AddCert(c)
	}
	if l.report.Failures() > before {
		return nil
	}
	return t
}

func (l *loader) readPEM(n yamlfile.Node) pemFile {
	f := pemFile{Node: n, path: filepath.FromSlash(strings.TrimSpace(n.Text()))}
	if f.path == "" {
		return f
	}
	if !filepath.IsAbs(f.path) {
		f.path = filepath.Join(l.dir, f.path)
	}
	l.report.Files = append(l.report.Files, f.path)
	var err error
	if info, statErr := os.Stat(f.path); statErr == nil && !info.Mode().IsRegular() {
		err = fmt.Errorf("%s is not a file", f.path)
	} else if f.content, err = yamlfile.ReadFile(f.path); err == nil && f.content == nil {
		f.content = []byte{}
	}
	if err != nil {
		f.content = nil
		n.Errorf("%v; the path is relative to the config file, and the gateway's user must be able to read it", err)
	}
	return f
}

func (f pemFile) certificates() (all []*x509.Certificate) {
	for block, rest := pem.Decode(f.content); block != nil; block, rest = pem.Decode(rest) {
		if block.Type != "CERTIFICATE" {
			continue
		}
		c, err := x509.ParseCertificate(block.Bytes)
		if err != nil {
			f.Errorf("%s has a broken certificate (%v); make it anew", f.path, err)
			return nil
		}
		all = append(all, c)
	}
	if all == nil && f.content != nil {
		f.Errorf("%s has no certificate in PEM; such a file has a line -----BEGIN CERTIFICATE-----", f.path)
	}
	return all
}

// checkDates reports a certificate that is out of date. It is an error only if
// nothing works without it.
func (f pemFile) checkDates(c *x509.Certificate, needed bool) {
	report := f.Warnf
	if needed {
		report = f.Errorf
	}
	switch now, end := time.Now(), c.NotAfter.Format(time.DateOnly); {
	case now.After(c.NotAfter):
		report("%s has expired, on %s; make a new certificate, or set this computer's clock", f.path, end)
	case now.Before(c.NotBefore): // a computer without a battery starts in the past
		f.Warnf("%s is not valid before %s; check this computer's clock", f.path, c.NotBefore.Format(time.DateOnly))
	case now.Add(renewWithin).After(c.NotAfter):
		f.Warnf("%s expires on %s; make a new certificate", f.path, end)
	}
}
