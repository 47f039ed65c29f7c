package gateway

import (
	"fmt"
	"net/http"
	"net/http/httptest"
	"strings"
	"testing"

	"github.com/busloom/busloom/gateway/internal/web"
)

// BenchmarkStatusServer asks for 50,000 values, all of which have been read.
func BenchmarkStatusServer(b *testing.B) {
	const devices, each = 500, 100
	var buses, declared, rules strings.Builder
	for i := range devices {
		if i%25 == 0 {
			fmt.Fprintf(&buses, "  b%d: { port: p%[1]d, baud: 921600, timeout: 1m }\n", i/25)
		}
		fmt.Fprintf(&declared, "  d%d: { bus: b%d, address: %d, points: { t: { at: input.0, count: %d, type: int16, scale: 0.1, unit: °C } } }\n", i, i/25, 1+i%25, each)
		fmt.Fprintf(&rules, "  - { at: input.%d, from: d%d.t, type: int16, scale: 10 }\n", each*i, i)
	}
	config, err := ParseConfig("test.yaml", fmt.Appendf(nil, "server: { listen: 127.0.0.1:0 }\nbuses:\n%sdevices:\n%smap:\n%s", &buses, &declared, &rules))
	if err != nil {
		b.Fatal(err)
	}
	g, err := Start(config, Options{Simulate: true})
	if err != nil {
		b.Fatal(err)
	}
	defer g.Close()
	for i := range devices {
		if _, err := g.Read(b.Context(), fmt.Sprintf("d%d.t", i)); err != nil {
			b.Fatal(err)
		}
	}
	handler := web.Handler(monitor{g})
	for _, path := range []string{"/metrics", "/api/v1/values"} {
		b.Run(path[1:], func(b *testing.B) {
			var response *httptest.ResponseRecorder
			for b.Loop() {
				response = httptest.NewRecorder()
				handler.ServeHTTP(response, httptest.NewRequestWithContext(b.Context(), http.MethodGet, path, nil))
			}
			if body := response.Body.String(); strings.Count(body, "°C") != devices*each || strings.Contains(body, "null") {
				b.Errorf("values are missing from %.500s", body)
			}
		})
	}
}
