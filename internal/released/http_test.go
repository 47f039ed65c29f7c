package released

import (
	"encoding/json"
	"fmt"
	"io"
	"net/http"
	"regexp"
	"strings"
	"testing"

	"github.com/busloom/busloom/internal/testbed"
)

// busyPlant has a client, an exception, and devices and values both read and
// unread, so that each list has an entry and each null appears.
func busyPlant(t *testing.T) *plant {
	p := startPlant(t, everyKey, read(t, everyKey))
	p.ask(testbed.Bytes("07 03 0000 0002"))
	p.ask(testbed.Bytes("63 03 0000 0001"))
	return p
}

// get returns a route's status and media type, and its body.
func (p *plant) get(route string) (head string, body []byte) {
	request, err := http.NewRequestWithContext(p.t.Context(), http.MethodGet, "http://"+p.HTTPAddr().String()+route, nil)
	must(p.t, err)
	request.Close = true
	response, err := http.DefaultClient.Do(request)
	must(p.t, err)
	defer response.Body.Close()
	body, err = io.ReadAll(response.Body)
	must(p.t, err)
	media, _, _ := strings.Cut(response.Header.Get("Content-Type"), ";")
	return fmt.Sprint(response.StatusCode, " ", media), body
}

func (p *plant) getJSON(route string, into any) {
	_, body := p.get(route)
	must(p.t, json.Unmarshal(body, into))
}

func TestRoutes(t *testing.T) {
	p, f := busyPlant(t), facts{}
	for _, route := range []string{"/", "/metrics", "/healthz", "/api/v1/map?limit=5000", "/api/v1/map?limit=many"} {
		f[route], _ = p.get(route)
	}
	_, health := p.get("/healthz")
	f["/healthz says"] = string(health)

	var index struct{ Routes []string }
	p.getJSON("/api/v1/", &index)
	for _, route := range append(index.Routes, "/api/v1/") {
		head, body := p.get(route)
		f[route] = head
		var value any
		if json.Unmarshal(body, &value) == nil {
			f.addShape(route, value)
		}
	}

	var devices []struct{ Name, State string }
	p.getJSON("/api/v1/devices", &devices)
	for _, d := range devices {
		if d.Name == "meter" || d.Name == "scale" {
			f["/api/v1/devices state of "+d.Name] = d.State
		}
	}
	var page struct {
		Total, Offset int
		Values        []struct{ Source string }
	}
	const search = "/api/v1/map?q=meter+volts&offset=1&limit=2"
	p.getJSON(search, &page)
	f[search] = fmt.Sprintf("%+v", page)
	var frames []struct {
		Seq         int
		Kind, Bytes string
	}
	p.getJSON("/api/v1/traffic?after=1", &frames)
	f["/api/v1/traffic?after=1"] = fmt.Sprintf("%+v", frames)
	f.keep(t, "routes")
}

var (
	metricType  = regexp.MustCompile(`(?m)^# TYPE (busloom_\w+) (\w+)$`)
	sample      = regexp.MustCompile(`(?m)^(busloom_\w+)\{(.*)\} `)
	sampleLabel = regexp.MustCompile(`(\w+)="([^"]*)"`)
)

func TestMetrics(t *testing.T) {
	_, body := busyPlant(t).get("/metrics")
	f := facts{}
	for _, match := range metricType.FindAllStringSubmatch(string(body), -1) {
		f[match[1]] = match[2]
	}
	for _, match := range sample.FindAllStringSubmatch(string(body), -1) {
		for _, label := range sampleLabel.FindAllStringSubmatch(match[2], -1) {
			f[match[1]+"{"+label[1]+"}"] = exists
			if label[1] == "cause" || label[1] == "code" {
				f[match[1]+"{"+label[0]+"}"] = exists
			}
		}
	}
	f.keep(t, "metrics")
}
