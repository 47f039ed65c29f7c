// Package web serves a gateway's status page, its JSON and its metrics. All of
// it is read-only.
package web

import (
	"embed"
	"io"
	"io/fs"
	"log/slog"
	"net"
	"net/http"
	"net/netip"
	"time"

	"github.com/busloom/busloom/internal/status"
)

//go:embed page
var page embed.FS

// Serve serves on l until it is closed.
func Serve(l net.Listener, source status.Source, log *slog.Logger) {
	limit := &connLimit{}
	server := &http.Server{
		Handler:           Handler(source),
		ConnState:         limit.track,
		ReadHeaderTimeout: 5 * time.Second,
		ReadTimeout:       10 * time.Second,
		WriteTimeout:      30 * time.Second,
		IdleTimeout:       time.Minute,
		MaxHeaderBytes:    16 << 10,
		ErrorLog:          slog.NewLogLogger(log.Handler(), slog.LevelDebug),
	}
	_ = server.Serve(gate{l, source}) // the error says that l was closed
	_ = server.Close()
}

// Handler answers every route.
func Handler(source status.Source) http.Handler {
	files, _ := fs.Sub(page, "page") // fails only on a malformed name
	mux := http.NewServeMux()
	mux.Handle("GET /", http.FileServerFS(files))
	mux.Handle("GET /metrics", metrics(source))
	mux.HandleFunc("GET /healthz", func(w http.ResponseWriter, _ *http.Request) { health(w, source) })
	routeAPI(mux, source)

	return http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		// A reload may have barred a client that is connected already.
		if !admits(source, r.RemoteAddr) {
			http.Error(w, "this address is not in server.allow", http.StatusForbidden)
			return
		}
		if !source.AnswersTo(r.Host) {
			http.Error(w, "this name is not in http.hosts; add it there, or use the IP address", http.StatusForbidden)
			return
		}
		h := w.Header()
		h.Set("Content-Security-Policy", "default-src 'self'; base-uri 'none'; form-action 'none'")
		h.Set("X-Content-Type-Options", "nosniff")
		h.Set("Cache-Control", "no-store")
		mux.ServeHTTP(w, r)
	})
}

func health(w http.ResponseWriter, source status.Source) {
	if err := source.Health(); err != nil {
		http.Error(w, err.Error(), http.StatusServiceUnavailable)
		return
	}
	_, _ = io.WriteString(w, "ok")
}

func admits(source status.Source, remote string) bool {
	client, err := netip.ParseAddrPort(remote)
	return err == nil && source.Admits(client.Addr())
}
