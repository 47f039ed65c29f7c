package web

import (
	"encoding/json"
	"fmt"
	"io"
	"math"
	"net/http"
	"strconv"

	"github.com/busloom/busloom/internal/status"
)

const (
	defaultPage = 100
	maxPage     = 5000
)

// index is the answer to /api/v1/ itself.
type index struct {
	Routes []string `json:"routes"`
}

func routeAPI(mux *http.ServeMux, source status.Source) {
	var routes index
	route := func(name string, h http.HandlerFunc) {
		routes.Routes = append(routes.Routes, "/api/v1/"+name)
		mux.Handle("GET /api/v1/"+name, h)
	}
	route("status", answer(func(*query) status.Snapshot { return source.Snapshot() }))
	route("listeners", answer(func(*query) []status.Listener { return source.Snapshot().Listeners }))
	route("buses", answer(func(*query) []status.Bus { return source.Snapshot().Buses }))
	route("devices", answer(func(*query) []status.Device { return source.Snapshot().Devices }))
	route("clients", answer(func(*query) []status.Client { return source.Snapshot().Clients }))
	route("map", answer(func(q *query) status.Page {
		return source.Values(q.FormValue("q"), int(q.number("offset", 0, math.MaxInt32)), int(q.number("limit", defaultPage, maxPage)))
	}))
	route("traffic", answer(func(q *query) []status.Frame { return source.Traffic(q.number("after", 0, math.MaxInt64)) }))
	route("events", answer(func(*query) []status.Event { return source.Events() }))
	route("values", stream("application/json", "", func(w io.Writer) error { return writeValues(w, source.Points()) }))
	route("map.csv", stream("text/csv; charset=utf-8", "busloom-registers.csv", source.WriteRegisters))
	route("traffic.pcapng", stream("application/x-pcapng", "busloom-traffic.pcapng", source.WriteCapture))
	mux.Handle("GET /api/v1/{$}", answer(func(*query) index { return routes }))
}

// stream answers with what write gives, as a download if that has a file name.
func stream(mediaType, file string, write func(io.Writer) error) http.HandlerFunc {
	return func(w http.ResponseWriter, _ *http.Request) {
		w.Header().Set("Content-Type", mediaType)
		if file != "" {
			w.Header().Set("Content-Disposition", `attachment; filename="`+file+`"`)
		}
		_ = write(w) // fails only if the client has gone
	}
}

// A query reads a request's parameters, and remembers a bad one.
type query struct {
	*http.Request
	err error
}

func (q *query) number(name string, absent, limit uint64) uint64 {
	text := q.FormValue(name)
	if text == "" {
		return absent
	}
	n, err := strconv.ParseUint(text, 10, 64)
	if err != nil || n > limit {
		q.err = fmt.Errorf("%s must be a whole number from 0 to %d", name, limit)
		return absent
	}
	return n
}

func answer[T any](get func(*query) T) http.HandlerFunc {
	return func(w http.ResponseWriter, r *http.Request) {
		q := query{Request: r}
		body := get(&q)
		if q.err != nil {
			http.Error(w, q.err.Error(), http.StatusBadRequest)
			return
		}
		w.Header().Set("Content-Type", "application/json")
		_ = json.NewEncoder(w).Encode(body) // fails only if the client has gone
	}
}
