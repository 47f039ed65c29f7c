package gateway

import (
	"encoding/json"
	"errors"
	"fmt"
	"regexp"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/busloom/busloom/internal/status"
	"github.com/busloom/busloom/internal/testbed"
)

// These are the faults that the status server has to name.

const watched = `
buses: { north: { port: A, %s } }
devices:
  meter:
    bus: north
    address: 1
    points: { t: { at: holding.0, count: 2, type: int16, scale: 0.1, unit: °C, faults: [0x7FFF] } }
  pump: { bus: north, address: 2 }
map:
  - { at: holding.0, from: meter.t, type: int16, scale: 10 }
  - { at: holding.10, from: pump.holding.10 }
  - { at: input.20, from: meter.input.100, count: 2 }
`

const readMeter, readPump, readRaw = "01 03 0000 0001", "01 03 000A 0001", "01 04 0014 0002"

func withWatched(t *testing.T, keys string, test func(*rig)) {
	t.Helper()
	withRig(t, fmt.Sprintf(watched, keys), test)
}

func slaveAt(address byte) testbed.Responder { return (&testbed.Slave{Address: address}).Respond }

func getJSON[T any](r *rig, route string) (decoded T) {
	r.t.Helper()
	body := r.fetch("/api/v1/" + route)
	if err := json.Unmarshal([]byte(strings.TrimPrefix(body, "200 ")), &decoded); err != nil {
		r.t.Fatalf("%s: %v\n%s", route, err, body)
	}
	return decoded
}

func (r *rig) wantIn(path string, texts ...string) {
	r.t.Helper()
	got := r.fetch(path)
	for _, want := range texts {
		if !strings.Contains(got, want) {
			r.t.Errorf("%s lacks %s:\n%s", path, want, got)
		}
	}
}

func (r *rig) wantVerdict(want string) {
	r.t.Helper()
	if s := getJSON[status.Snapshot](r, "status"); s.Verdict != want {
		r.t.Errorf("the verdict is %q, want %q: %+v", s.Verdict, want, s.Problems)
	}
}

// askEachSecond sends requests in turn, so many times.
func (c *client) askEachSecond(times int, requests ...string) {
	for range times {
		for _, request := range requests {
			c.ask(request)
		}
		time.Sleep(time.Second)
	}
}

func TestClientsRefusalIsExplained(t *testing.T) {
	for request, want := range map[string]string{
		"01 03 9C41 0002": "02 holding.40001-40002: holding.40001 is not mapped; 40001 looks like a reference: did you mean holding.0?",
		"01 03 9C40 0001": "02 holding.40000: holding.40000 is not mapped; 40001 looks like a reference: did you mean holding.0?",
		"01 03 9C50 0001": "02 holding.40016: holding.40016 is not mapped",
		"01 03 0014 0001": "02 holding.20: holding.20 is not mapped; did you mean input.20, which function 4 reads?",
		"01 03 000B 0001": "02 holding.11: holding.11 is not mapped; wire addresses count from 0: did you mean holding.10?",
		"01 03 0000 0005": "02 holding.0-4: holding.2 is not mapped; only the first 2 of the 5 addresses are",
		"07 03 0000 0001": "0A holding.0: unit 7 is neither the map's nor passed through; unit 1 has holding.0",
		"01 03 0000 00FF": "03 : the request does not follow the standard; check its function, quantity and length",
		"01 41":           "01 : the map does not serve function 65",
		"01 06 000A 0001": "01 holding.10: this client may not write; see read_only and allow_write",
		readMeter:         "0B holding.0: meter: no valid reply in time",
	} {
		withRig(t, "server: { read_only: true }"+fmt.Sprintf(watched, ""), func(r *rig) {
			r.a.Respond(slaveAt(2))
			c := r.connect()
			c.ask(request)
			c.ask(readPump)
			seen := getJSON[[]status.Client](r, "clients")[0]
			refusal := seen.LastRefusal
			if got := fmt.Sprintf("%s %s: %s", refusal.Code, refusal.Address, refusal.Reason); got != want || refusal.Mistake != (request != readMeter) {
				r.t.Errorf("%s is shown as\n%s (%+v), want\n%s", request, got, refusal, want)
			}
			if seen.LastRequest.Meaning != "read holding.10" {
				r.t.Errorf("the last request is %+v", seen.LastRequest)
			}
		})
	}
}

func TestMistakeOutlastsItsClient(t *testing.T) {
	withWatched(t, "", func(r *rig) {
		r.wantIn("/metrics", `busloom_exceptions_total{code="02"} 0`, `busloom_exceptions_total{code="0B"} 0`)
		for range 3 {
			c := r.connect()
			c.expect("01 03 9C41 0001", "83 02")
			r.wantVerdict("client 127.0.0.1 sends a wrong request")
			c.finish()
			time.Sleep(time.Second)
		}
		r.wantIn("/api/v1/events", `did you mean holding.0?","count":3`)
		r.wantIn("/metrics", `busloom_exceptions_total{code="02"} 3`)
		r.wantLog("did you mean holding.0?")
	})
}

func TestEveryKindOfMasterIsTraced(t *testing.T) {
	check := func(r *rig, bytes string) {
		r.wantLog(bytes)
		r.wantLog("msg=request client=")
		r.wantLog(`meaning="holding.10 = 1010"`)
		r.wantLog(`meaning="exception 02 (illegal data address)" cause="holding.100 is not mapped"`)
		r.wantIn("/api/v1/clients", `"code":"02","reason":"holding.100 is not mapped"`)
		r.wantIn("/api/v1/traffic.pcapng", "| response |", "holding.10 = 1010")
	}
	for _, w := range ways {
		withOptions(t, Options{Trace: true}, "server: { "+w.listen("")+" }\n"+twenty, func(r *rig) {
			r.slave()
			m := w.master(r)
			m.expect(read10, value10)
			m.expect("01 03 00 64 00 01", "01 83 02")
			check(r, strings.ReplaceAll(m.frame(read10), "\r\n", `\r\n`))
		})
	}
	withOptions(t, Options{Trace: true}, "server: { "+onUDP+" }\n"+twenty, func(r *rig) {
		r.slave()
		m := r.udpMaster("127.0.0.1", 1)
		m.exchange(readADU)
		m.exchange("0008 0000 0006 01 03 0064 0001")
		check(r, readADU)
	})
}

func TestSlowDeviceIsShownAsSlow(t *testing.T) {
	// An idle line looks for late frames every 20 ms.
	advice := regexp.MustCompile(`it needs up to (380|390|400)ms, and its timeout is 300ms; raise timeout`)
	for name, temper := range tempers {
		for _, retries := range []int{0, 1, 2} {
			for _, requests := range [][]string{{readMeter, readPump}, {readMeter, readRaw, readPump}} {
				t.Run(fmt.Sprint(name, " ", retries, " ", len(requests)), func(t *testing.T) {
					withWatched(t, fmt.Sprint("timeout: 300ms, retries: ", retries), func(r *rig) {
						r.a.Respond(testbed.Together(temper(380*ms, slaveAt(1)), slaveAt(2)))
						c := r.connect()
						for round := range 20 {
							c.askEachSecond(1, requests...)
							if d := getJSON[[]status.Device](r, "devices")[0]; d.ResponseSeconds < 0.37 || d.ResponseSeconds > 0.42 {
								r.t.Errorf("round %d shows a response of %v s", round, d.ResponseSeconds)
							}
						}
						devices := getJSON[[]status.Device](r, "devices")
						meter, pump := devices[0], devices[1]
						late := name == "queueing" || retries == 0 // else its reply serves the retry
						if meter.Trouble != "slow" || !advice.MatchString(meter.Problem) || late && meter.Errors.Foreign == 0 {
							r.t.Errorf("the slow device is shown as %+v", meter)
						}
						if !slices.ContainsFunc(meter.RecentSeconds, func(s float64) bool { return s > 0.379 && s <= 0.4 }) {
							r.t.Errorf("its plot has %v", meter.RecentSeconds)
						}
						if pump.Errors != (status.Errors{}) || pump.Problem != "" {
							r.t.Errorf("its neighbour is shown as %+v", pump)
						}
						r.wantVerdict("meter is slow")
					})
				})
			}
		}
	}
}

// spoiling loses or corrupts a module's replies, by their number.
func spoiling(module testbed.Responder, lost, corrupt func(n int) bool) testbed.Responder {
	n := 0
	return func(request []byte) []testbed.Piece {
		pieces := module(request)
		if pieces == nil {
			return nil
		}
		if n++; lost(n) {
			return nil
		}
		if corrupt(n) {
			pieces[0].Data[3] ^= 1
		}
		return pieces
	}
}

func eachNth(period int) func(int) bool { return func(n int) bool { return n%period == 0 } }

func never(int) bool { return false }

func TestFlakyDeviceIsMarked(t *testing.T) {
	for cause, spoilt := range map[string]struct{ lost, corrupt func(int) bool }{
		"replies fail their checksum":                       {eachNth(41), eachNth(10)},
		"%): requests or replies get lost":                  {eachNth(10), never},
		"with a bad checksum: requests or replies get lost": {eachNth(10), eachNth(41)},
	} {
		withWatched(t, "", func(r *rig) {
			r.a.Respond(testbed.Together(spoiling(slaveAt(1), spoilt.lost, spoilt.corrupt), slaveAt(2)))
			c := r.connect()
			c.askEachSecond(230, readMeter, readPump)
			d := getJSON[[]status.Device](r, "devices")[0]
			if d.State != status.Online || d.Trouble != "flaky" || !strings.Contains(d.Problem, cause) || d.ErrorRate < 0.09 || d.ErrorRate > 0.2 ||
				d.LastError == nil || time.Since(d.LastError.Time) > 15*time.Second {
				r.t.Errorf("the flaky device is shown as %+v", d)
			}
			r.wantVerdict("meter is flaky")
			r.wantIn("/api/v1/events", `"device":"meter","listener":"","client":"","message":"flaky device: `)

			r.a.Respond(testbed.Together(slaveAt(1), slaveAt(2)))
			c.askEachSecond(100, readMeter)
			r.wantVerdict("All is well")
		})
	}
}

func TestOneLateReplyDoesNotHideAFlakyDevice(t *testing.T) {
	withWatched(t, "", func(r *rig) {
		r.a.Respond(testbed.Together(testbed.Queueing(400*ms, slaveAt(1)), testbed.Queueing(400*ms, slaveAt(2))))
		c := r.connect()
		c.askEachSecond(2, readMeter, readPump)
		r.wantVerdict("meter is slow, and 1 more")

		r.a.Respond(testbed.Together(slaveAt(1), spoiling(slaveAt(2), eachNth(10), never)))
		c.askEachSecond(60, readMeter, readPump)
		r.wantVerdict("pump is flaky, and 1 more")
	})
}

func TestOutageIsNotFlakiness(t *testing.T) {
	withWatched(t, "", func(r *rig) {
		r.a.Respond(spoiling(slaveAt(1), func(n int) bool { return n > 5 && n < 15 }, never))
		c := r.connect()
		c.askEachSecond(9, readMeter)
		r.wantVerdict("meter is offline")
		r.wantIn("/api/v1/devices", "it has answered before; check its power")
		c.askEachSecond(40, readMeter)
		r.wantVerdict("All is well")
		r.wantIn("/api/v1/events", "now offline", "online again")
	})
}

func TestAddressThatWasOnceTriedIsNoProblemForEver(t *testing.T) {
	withRig(t, "buses: { a: { port: A, passthrough: 1-9 } }", func(r *rig) {
		r.slave()
		c := r.connect()
		c.askEachSecond(3, "07 03 0000 0001", read10)
		r.wantIn("/api/v1/status", `"side":"device"`)
		time.Sleep(11 * time.Minute)
		r.wantVerdict("All is well")
	})
}

func TestIgnoredRequestIsNotBlamedOnTheWiring(t *testing.T) {
	withWatched(t, "", func(r *rig) {
		r.a.Respond(testbed.Table(map[string]string{rtu("01 03 0000 0002"): rtu("01 03 04 00EE 00EF")}))
		r.connect().askEachSecond(30, readRaw, readMeter)
		r.wantVerdict("meter ignores a request")
	})
}

func TestFailedAttemptIsOneError(t *testing.T) {
	withWatched(t, "", func(r *rig) {
		r.a.Respond(spoiling(slaveAt(1), func(n int) bool { return n == 4 }, func(n int) bool { return n == 2 }))
		c := r.connect()
		for _, want := range []status.Errors{{}, {Corrupt: 1}, {Corrupt: 1, Timeout: 1}} {
			c.expect(readMeter, "03 02 03 E8")
			if got := getJSON[[]status.Device](r, "devices")[0].Errors; got != want {
				r.t.Errorf("the errors are %+v, want %+v", got, want)
			}
			time.Sleep(10 * time.Second)
		}
	})
}

func TestDevicesRefusalIsShown(t *testing.T) {
	const want = "meter refused input.100-101 with 02"
	withWatched(t, "", func(r *rig) {
		r.a.Respond(testbed.Table(map[string]string{rtu("01 04 0064 0002"): rtu("01 84 02")}))
		c := r.connect()
		c.askEachSecond(3, readRaw)
		r.wantLog(want)
		if n := strings.Count(r.log.String(), want); n != 1 {
			r.t.Errorf("the refusal was logged %d times", n)
		}
		r.wantIn("/api/v1/devices", `"state":"online","problem":"`+want)
		r.wantIn("/api/v1/events", want)
		r.wantIn("/api/v1/map?q=input.21", `"dead":"refused","instead":"exception 02"`)
		r.wantVerdict("meter refuses a request")

		r.slave()
		c.ask(readRaw)
		r.wantVerdict("All is well")
	})
}

func TestRefusedHoleIsNoProblem(t *testing.T) {
	const source = `
buses: { a: { port: A } }
devices: { m: { bus: a, address: 1, max_gap: auto, points: { a: { at: input.0, type: uint16 }, b: { at: input.2, type: uint16 } } } }
map: [{ at: input.0, from: m.a }, { at: input.1, from: m.b }]`
	withRig(t, source, func(r *rig) {
		r.play(rtu("01 04 0000 0003"), rtu("01 84 02"), rtu("01 04 0000 0001"), rtu("01 04 02 0001"), rtu("01 04 0002 0001"), rtu("01 04 02 0002"))
		r.connect().expect("01 04 0000 0002", "04 04 00 01 00 02")
		r.wantVerdict("All is well")
	})
}

func TestRefusedReloadIsShown(t *testing.T) {
	const source = "server: { listen: /dev/ttyS1 }\nbuses: { a: { port: A, passthrough: 1 } }\n"
	withRig(t, source, func(r *rig) {
		reload := func(source string) error {
			return r.g.ReloadFrom(func() (*Config, error) { return ParseConfig("test.yaml", []byte(source)) })
		}
		r.wantIn("/metrics", "busloom_config_last_reload_successful 1")
		if reload(source+"mpa: []") == nil {
			r.t.Fatal("a bad config was taken")
		}
		r.wantIn("/api/v1/status", `"refused":1,"last":{`, `"error":"test.yaml:3: unknown key`)
		r.wantIn("/api/v1/events", "config not reloaded")
		r.wantIn("/metrics", "busloom_config_last_reload_successful 0", `busloom_config_reloads_total{result="refused"} 1`)
		r.wantVerdict("the last reload was refused")

		if err := reload(source + "devices: { m: { bus: a, address: 2, poll: 1ms } }\nmap: [{ unit: 5, at: input.0, from: m.input.0 }]"); err != nil {
			r.t.Fatal(err)
		}
		r.wantIn("/api/v1/status", `"warnings":["test.yaml:`)
		r.wantIn("/api/v1/events", `"message":"test.yaml:`, "config reloaded")
		r.wantIn("/metrics", "busloom_config_last_reload_successful 1", `busloom_config_reloads_total{result="applied"} 1`)
	})
}

func TestRareEventOutlastsFrequentOnes(t *testing.T) {
	withWatched(t, "", func(r *rig) {
		_ = r.g.ReloadFrom(func() (*Config, error) { return nil, errors.New("rare") })
		c := r.connect()
		for i := range 500 {
			c.askEachSecond(1, fmt.Sprintf("01 03 %04X 0001", 1000+i))
		}
		if n := len(getJSON[[]status.Event](r, "events")); n != 200 {
			r.t.Errorf("%d events are kept", n)
		}
		r.wantIn("/api/v1/events", ": rare", "holding.1499")
	})
}

func TestFramesAroundARareErrorAreKept(t *testing.T) {
	withWatched(t, "", func(r *rig) {
		r.a.Respond(testbed.Together(spoiling(slaveAt(1), never, func(n int) bool { return n == 10 }), spoiling(slaveAt(2), eachNth(2), never)))
		c := r.connect()
		c.askEachSecond(15, readMeter)
		c.ask("01 03 1234 0001")
		c.askEachSecond(1000, readMeter, readPump)

		frames := getJSON[[]status.Frame](r, "traffic")
		i := slices.IndexFunc(frames, func(f status.Frame) bool { return f.Kind == "corrupt" })
		if i != 8 || frames[i+8].Seq-frames[0].Seq != 16 || frames[len(frames)-1].Seq < 5000 || len(frames) > 1000+100*17 {
			r.t.Fatalf("the corrupt frame is number %d of %d", i, len(frames))
		}
		r.wantIn("/api/v1/traffic.pcapng", "wrong checksum", "read holding.4660")
	})
}

func TestValuesInEngineeringUnits(t *testing.T) {
	withWatched(t, "", func(r *rig) {
		r.a.Respond(testbed.Table(map[string]string{rtu("01 03 0000 0002"): rtu("01 03 04 00EE 7FFF")}))
		r.wantIn("/api/v1/values", `"meter.t":{"device":"meter","point":"t","channels":[0,1],"values":[null,null],"units":["°C","°C"],"age_seconds":null`)
		c := r.connect()
		for range 4 {
			c.expect(readMeter, "03 02 00 EE")
		}
		time.Sleep(2 * time.Second)
		r.wantIn("/api/v1/values", `"values":[23.8,null],"units":["°C","°C"],"age_seconds":2.0`, `"meter.input":{"device":"meter","point":"input","channels":[100,101]`)
		r.wantIn("/metrics", `busloom_value{channel="0",device="meter",point="t",unit="°C"} 23.8`+"\n", `busloom_value{channel="1",device="meter",point="t",unit="°C"} NaN`)
		r.wantIn("/api/v1/map?q=t.1", `"dead":"fault","instead":"-32768"`)
		r.wantIn("/api/v1/devices", `"cache_hits":3`, `"reads":4`)
		r.wantIn("/api/v1/map.csv", "1,holding.0,holding,0,40001,int16")
		if len(getJSON[map[string]status.Point](r, "values")) != 3 || len(r.a.Requests()) != 1 {
			r.t.Errorf("the line carried %q for %s", r.a.Requests(), r.fetch("/api/v1/values"))
		}

		r.a.Respond(testbed.Table(nil))
		c.askEachSecond(4, readMeter)
		r.wantIn("/api/v1/values", `"point":"t","channels":[0,1],"values":[null,null]`, `"offline":true`)
		r.wantIn("/api/v1/map?q=t.0", `"value":"238"`, `"dead":"offline","instead":"exception 0B"`)
		if metrics := r.fetch("/metrics"); strings.Contains(metrics, "busloom_value") {
			r.t.Errorf("an offline device has values:\n%s", metrics)
		}
	})
}

func TestDeadValueShowsItsSubstitute(t *testing.T) {
	withRig(t, fmt.Sprintf(watched, "")+"  - { at: input.0, from: meter.t.0, type: int16, on_fail: -99 }", func(r *rig) {
		r.a.Plug(false)
		time.Sleep(2 * time.Second)
		r.wantIn("/api/v1/map?q=input.0", `"dead":"offline","instead":"-99"`)
		r.wantIn("/api/v1/map?q=pump", `"instead":"exception 0A"`)
		r.wantVerdict("bus north is not open")
	})
}

func TestHosts(t *testing.T) {
	withRig(t, "http: { hosts: [Gateway.example.com] }"+fmt.Sprintf(watched, ""), func(r *rig) {
		for host, want := range map[string]string{
			"gateway.example.com:8502": "200", "GATEWAY.example.com.": "200", "localhost:1": "200", "127.0.0.1": "200", "[::1]:8502": "200", "[::1]": "200",
			"other.example.com": "403", "localhost.example.com": "403", "127.0.0.1.example.com:8502": "403",
		} {
			r.wantIn("http://"+host+"/healthz", want)
		}
		r.load(fmt.Sprintf(watched, ""))
		r.wantIn("http://other.example.com/healthz", "200")
	})
	_, err := ParseConfig("test.yaml", []byte("http: { hosts: [\"gateway:8502\"] }"+fmt.Sprintf(watched, "")))
	if err == nil || !strings.Contains(err.Error(), "is not a host name") {
		t.Errorf("a name with a port gave %v", err)
	}
}
