package main

import (
	"io"
	"net"
	"net/http"
	"strings"
	"syscall"
	"testing"

	"github.com/simonvetter/modbus"

	"github.com/busloom/busloom/internal/testbed"
)

func TestResetBehindHalfARequestEndsTheConnection(t *testing.T) {
	t.Parallel()
	g := runConfig(t, onAnyPort+"http: { listen: 127.0.0.1:0 }\nbuses: { a: { port: A, passthrough: 1 } }", "--simulate")
	page := g.awaitLog(`http://127\.0\.0\.1:\d+`)[0]
	g.signal(syscall.SIGSTOP) // so that it learns of the bytes and the reset at once
	for range 50 {
		conn := dial(t, g.address).(*net.TCPConn)
		_, err := conn.Write(testbed.Bytes("0001 0000 0006 01"))
		must(t, err)
		must(t, conn.SetLinger(0))
		must(t, conn.Close())
	}
	g.signal(syscall.SIGCONT)
	awaitRead(t, g.client(2), modbus.ErrGWPathUnavailable) // the others were accepted before it

	testbed.Eventually(t, "only one client to be left", func() bool {
		request, err := http.NewRequestWithContext(t.Context(), http.MethodGet, page+"/metrics", nil)
		must(t, err)
		response, err := http.DefaultClient.Do(request)
		must(t, err)
		defer response.Body.Close()
		metrics, err := io.ReadAll(response.Body)
		must(t, err)
		return strings.Contains(string(metrics), "\nbusloom_clients 1\n")
	})
}
