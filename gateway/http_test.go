package gateway

import (
	"fmt"
	"io"
	"net"
	"net/http"
	"strings"
	"testing"
	"time"

	"github.com/busloom/busloom/internal/testbed"
	"github.com/busloom/busloom/serialbus"
)

func TestHTTP(t *testing.T) {
	parse := func(allow string) *Config {
		config, err := ParseConfig("test.yaml", []byte(`
server: { listen: 127.0.0.1:0, allow: `+allow+` }
http: { listen: 127.0.0.1:0 }
buses: { north: { port: A } }
devices: { 'say "hi"\': { bus: north, address: 1, poll: 1h, timeout: 1m } }
map: [{ at: input.7, from: 'say "hi"\.input.5', count: 3 }]`))
		if err != nil {
			t.Fatal(err)
		}
		return config
	}
	line := testbed.NewLine((&testbed.Slave{Address: 1}).Respond)
	g, err := Start(parse("127.0.0.1"), Options{OpenPort: func(c serialbus.Config) (serialbus.Port, error) { return line, line.Open(c.Baud) }})
	if err != nil {
		t.Fatal(err)
	}
	defer g.Close()
	client := http.Client{Transport: &http.Transport{}, Timeout: testbed.Patience}
	defer client.CloseIdleConnections()
	fetch := func(method, path string) string {
		request, _ := http.NewRequestWithContext(t.Context(), method, "http://"+g.HTTPAddr().String()+path, nil)
		response, err := client.Do(request)
		if err != nil {
			return "no response"
		}
		defer response.Body.Close()
		body, _ := io.ReadAll(response.Body)
		return fmt.Sprint(response.StatusCode, " ", string(body))
	}
	testbed.Eventually(t, "the first poll", func() bool { return strings.Contains(fetch("GET", "/api/v1/map"), `"value":"1005"`) })

	for _, c := range [][2]string{
		{"/healthz", "200 ok"},
		{"/", "<title>Busloom</title>"},
		{"/api/v1/", `"/api/v1/traffic"`},
		{"/api/v1/status", `"config":"test.yaml"`},
		{"/api/v1/buses", `"settings":"9600 8N1","open":true`},
		{"/api/v1/devices", `"state":"online"`},
		{"/api/v1/clients", "200 []"},
		{"/api/v1/map?q=INPUT+30009", `{"total":1,"offset":0,"values":[{"unit_id":1,"table":"input","address":8,`},
		{"/api/v1/map?offset=2&limit=1", `"value":"1007"`},
		{"/api/v1/map?limit=-1", "400 limit must be a whole number"},
		{"/api/v1/traffic?after=1", `[{"seq":2,`},
		{"/api/v1/traffic", `"meaning":"input.5-7 = 1005 1006 1007"`},
		{"/metrics", `busloom_device_up{bus="north",device="say \"hi\"\\"} 1`},
		{"/metrics", `busloom_bus_up{bus="north"} 1`},
	} {
		if got := fetch("GET", c[0]); !strings.Contains(got, c[1]) {
			t.Errorf("%s lacks %s:\n%s", c[0], c[1], got)
		}
	}
	if got := fetch("POST", "/api/v1/map"); !strings.HasPrefix(got, "405") || len(line.Heard()) != 1 {
		t.Errorf("a POST got %s, and the line carried %q", got, line.Requests())
	}

	var idle []net.Conn
	for range 100 {
		conn, err := new(net.Dialer).DialContext(t.Context(), "tcp", g.HTTPAddr().String())
		if err != nil {
			t.Fatal(err)
		}
		defer conn.Close()
		idle = append(idle, conn)
	}
	client.CloseIdleConnections()
	got := fetch("GET", "/healthz")
	_, _ = io.WriteString(idle[0], "GET /healthz HTTP/1.0\r\n\r\n")
	_ = idle[0].SetReadDeadline(time.Now().Add(testbed.Patience))
	if answer, _ := io.ReadAll(idle[0]); got != "200 ok" || len(answer) > 0 {
		t.Errorf("beyond the connection limit, a new client got %q and the idlest %q", got, answer)
	}

	if err := g.Reload(parse("192.0.2.1")); err != nil {
		t.Fatal(err)
	}
	for range 2 { // on the open connection, then on a new one
		if got := fetch("GET", "/healthz"); got != "no response" && !strings.HasPrefix(got, "403") {
			t.Errorf("a client that is not allowed got %s", got)
		}
		client.CloseIdleConnections()
	}
}
